//! Running several strategies: which thread plays which roles, and how those share its time.

pub mod driver;
pub mod lineup;
pub mod shares;
pub mod team;
