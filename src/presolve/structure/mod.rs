//! Global constraints that the model has spelled out in small ones.

pub mod all_different;
pub mod assignment;
pub mod at_most_one;
pub mod cases;
mod cliques;
mod differences;
pub mod disjunctive;
pub mod encodings;
pub mod inverses;
mod lags;
pub mod layers;
mod legs;
pub mod look_ups;
pub mod resources;
pub mod sequences;
pub mod tables;
pub mod tours;
