//! A folder of finished work, keyed by the contents of all that the work depends on.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;
use walkdir::WalkDir;

/// Change this when an entry changes its meaning, so that old ones are not found.
const LAYOUT: &str = "1";

/// A digest of the parts, which tells `["ab", "c"]` from `["a", "bc"]`.
pub fn key<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in [LAYOUT].into_iter().chain(parts) {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part.as_bytes());
    }
    hasher.finalize().to_hex()[..32].to_owned()
}

pub fn file_digest(file: &Path) -> Result<String> {
    let digest = File::open(file).and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
    Ok(digest.with_context(|| format!("cannot read {}", file.display()))?.to_string())
}

/// A digest of the files below `folder`, wherever the folder is.
pub fn folder_digest(folder: &Path) -> Result<String> {
    let mut parts = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            parts.extend([path.strip_prefix(folder)?.display().to_string(), file_digest(&path)?]);
        }
    }
    Ok(key(parts.iter().map(String::as_str)))
}

/// Files enter the cache by renaming, so an interrupted runner leaves no half entry, and several runners
/// can share one cache.
pub struct Cache {
    root: PathBuf,
}

impl Cache {
    pub fn open(root: &Path) -> Result<Self> {
        fs::create_dir_all(root.join("scratch"))
            .with_context(|| format!("cannot create the cache {}", root.display()))?;
        Ok(Self { root: root.canonicalize()? })
    }

    pub fn path(&self, key: &str, extension: &str) -> PathBuf {
        self.root.join(format!("{key}.{extension}"))
    }

    /// A folder on the cache's file system, deleted when dropped.
    pub fn scratch(&self) -> Result<TempDir> {
        Ok(tempfile::tempdir_in(self.root.join("scratch"))?)
    }

    /// An unreadable entry counts as missing: the work is done again.
    pub fn load<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.path(key, "json")).ok()?).ok()
    }

    pub fn store(&self, key: &str, entry: &impl Serialize) -> Result<()> {
        let scratch = self.scratch()?;
        let draft = scratch.path().join("entry");
        fs::write(&draft, serde_json::to_vec(entry)?)
            .and_then(|()| fs::rename(&draft, self.path(key, "json")))
            .with_context(|| format!("cannot write to the cache {}", self.root.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::tests::folder_with;

    #[test]
    fn keys_keep_their_parts_apart() {
        assert_ne!(key(["ab", "c"]), key(["a", "bc"]));
    }

    #[test]
    fn a_library_is_known_by_its_contents() {
        let digest = |name, text| folder_digest(folder_with(&[(name, text)]).path()).unwrap();
        assert_eq!(digest("a.mzn", "x"), digest("a.mzn", "x"));
        assert_ne!(digest("a.mzn", "x"), digest("a.mzn", "y"));
        assert_ne!(digest("a.mzn", "x"), digest("b.mzn", "x"));
    }

    #[test]
    fn entries_come_back_unless_damaged() {
        let folder = folder_with(&[("damaged.json", "[1,")]);
        let cache = Cache::open(folder.path()).unwrap();
        cache.store("sound", &[1, 2]).unwrap();
        assert_eq!(cache.load::<Vec<i32>>("sound"), Some(vec![1, 2]));
        assert_eq!(cache.load::<Vec<i32>>("damaged"), None);
    }
}
