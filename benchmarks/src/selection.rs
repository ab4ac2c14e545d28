//! Narrows the instances down: to those held out of other lists, and to a sample.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::instance::{self, Instance};
use crate::options::Options;

pub fn select(options: &Options) -> Result<Vec<Instance>> {
    let mut instances = instance::discover(&options.inputs, &options.matches)?;
    if !options.except.is_empty() {
        leave_out(&mut instances, &options.except)?;
    }
    Ok(match options.sample {
        Some(count) => sample(instances, count.get(), options.seed),
        None => instances,
    })
}

/// Instances are told apart by what they are made of, as two lists may name one instance differently.
fn leave_out(instances: &mut Vec<Instance>, lists: &[PathBuf]) -> Result<()> {
    let identity = |instance: &Instance| {
        let files: Vec<_> = instance.files().filter_map(|file| file.canonicalize().ok()).collect();
        (files, instance.parameters.clone())
    };
    let unwanted: HashSet<_> = instance::discover(lists, &[])?.iter().map(identity).collect();
    instances.retain(|instance| !unwanted.contains(&identity(instance)));
    ensure!(!instances.is_empty(), "--except leaves no instance");
    Ok(())
}

/// Draws by a digest of the seed and the name, which is the same on every machine and in every release.
/// No problem gives a second instance before each has given one.
fn sample(instances: Vec<Instance>, count: usize, seed: u64) -> Vec<Instance> {
    let mut drawn: Vec<usize> = (0..instances.len()).collect();
    drawn
        .sort_by_cached_key(|&at| blake3::hash(format!("{seed} {}", instances[at].name).as_bytes()).to_hex());
    let (mut given, mut round) = (HashMap::new(), vec![0; instances.len()]);
    for &at in &drawn {
        let name = instances[at].name.as_str();
        let problem = name.rsplit_once('/').map_or(name, |(problem, _)| problem);
        round[at] = *given.entry(problem).and_modify(|given| *given += 1).or_insert(0);
    }
    drawn.sort_by_key(|&at| round[at]);
    drawn.truncate(count);
    instances.into_iter().enumerate().filter(|(at, _)| drawn.contains(at)).map(|(_, kept)| kept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::tests::folder_with;

    fn draw(count: usize, seed: u64) -> Vec<String> {
        let names = ["a/1", "a/2", "a/3", "a/4", "a/5", "b/1", "b/2", "c/1"];
        let instances = names.map(|name| Instance { name: name.into(), ..Instance::default() });
        sample(instances.into(), count, seed).into_iter().map(|instance| instance.name).collect()
    }

    #[test]
    fn a_sample_spreads_over_the_problems() {
        let problems = |names: Vec<String>| names.iter().map(|name| &name[..1]).collect::<String>();
        for seed in 0..20 {
            assert_eq!(problems(draw(3, seed)), "abc");
            assert_eq!(problems(draw(5, seed)), "aabbc");
        }
        assert_eq!(draw(99, 0).len(), 8);
    }

    #[test]
    fn the_seed_decides_the_sample() {
        assert_eq!(draw(3, 1), draw(3, 1));
        assert!((0..20).any(|seed| draw(3, seed) != draw(3, 1)));
    }

    #[test]
    fn an_instance_is_left_out_under_any_name() {
        let folder = folder_with(&[
            ("all.csv", "instance,model,parameters\nsmall,m.mzn,n=1\nlarge,m.mzn,n=2"),
            ("used/list.csv", "instance,model,parameters\nother,../m.mzn,n=1"),
            ("m.mzn", ""),
        ]);
        let all = [folder.path().join("all.csv")];
        let mut instances = instance::discover(&all, &[]).unwrap();
        leave_out(&mut instances, &[folder.path().join("used/list.csv")]).unwrap();
        assert_eq!(instances.iter().map(|instance| &instance.name).collect::<Vec<_>>(), ["large"]);
        assert!(leave_out(&mut instances, &all).is_err());
    }
}
