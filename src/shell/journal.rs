//! A running copy of each prompt session, so that `recover` can bring it back.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use etcetera::BaseStrategy;
use itertools::Itertools;

use super::storage::as_saved;
use crate::session::report::Record;

const KEPT: usize = 20;
const ENDED: &str = "# The session ended normally.\n";

/// Where the history and the journals are kept. `None` if there is no such folder and none can be made.
pub fn state_folder() -> Option<PathBuf> {
    let base = etcetera::base_strategy::choose_native_strategy().ok()?;
    let folder = base.state_dir().unwrap_or_else(|| base.data_dir()).join("conslaw");
    fs::create_dir_all(&folder).ok().map(|()| folder)
}

/// The journals of programs that have ended, newest first. A running program holds a lock on its own.
fn finished() -> Vec<PathBuf> {
    let entries = state_folder().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let is_journal = |path: &PathBuf| {
        let named = path.file_name().and_then(|name| name.to_str()).is_some_and(|name| name.starts_with("session-"));
        named
            && path.is_file()
            && File::open(path).is_ok_and(|file| !matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
    };
    let paths = entries.map(|entry| entry.path()).filter(is_journal);
    paths
        .sorted_by_cached_key(|path| (path.metadata().and_then(|data| data.modified()).ok(), path.clone()))
        .rev()
        .collect()
}

pub fn latest() -> Option<PathBuf> {
    finished().into_iter().next()
}

pub fn last_was_cut_short() -> bool {
    latest().and_then(|path| fs::read_to_string(path).ok()).is_some_and(|text| !text.ends_with(ENDED))
}

/// Trouble with it never stops the work.
#[derive(Default)]
pub struct Journal {
    file: Option<File>,
    written: usize,
}

impl Journal {
    fn create() -> Option<File> {
        finished().iter().skip(KEPT).for_each(|old| _ = fs::remove_file(old));
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_millis();
        let file = File::create_new(state_folder()?.join(format!("session-{now}-{}.law", std::process::id()))).ok()?;
        _ = file.try_lock();
        Some(file)
    }

    /// Appends the statements that it does not hold yet.
    pub fn keep_up(&mut self, records: &[Record]) {
        self.file = self.file.take().or_else(Journal::create);
        for statement in records.iter().skip(self.written).map(as_saved) {
            if self.file.as_mut().is_none_or(|file| file.write_all(statement.as_bytes()).is_err()) {
                return;
            }
            self.written += 1;
        }
    }

    pub fn end(&mut self) {
        self.file.take().iter_mut().for_each(|file| _ = file.write_all(ENDED.as_bytes()));
    }
}
