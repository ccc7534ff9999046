//! A running copy of each prompt session, so that `recover` can bring it back.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;
use std::{fs, io};

use etcetera::BaseStrategy;
use itertools::Itertools;

use super::files::{FORMAT, HEAD, as_saved};
use crate::report::Record;

/// Of the sessions that ended normally. One that was cut short stays until it is recovered.
const KEPT: usize = 20;
const ENDED: &str = "# The session ended normally.\n";

/// Where the history and the journals are kept, for the user's eyes only. `None` if it cannot be made.
pub fn state_folder() -> Option<PathBuf> {
    let base = etcetera::base_strategy::choose_native_strategy().ok()?;
    let folder = base.state_dir().unwrap_or_else(|| base.data_dir()).join("conslaw");
    fs::create_dir_all(&folder).ok()?;
    #[cfg(unix)]
    {
        _ = fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o700));
    }
    Some(folder)
}

/// The journal of a program that is no longer running.
pub struct Earlier {
    pub path: PathBuf,
    pub modified: SystemTime,
    /// Its whole lines; a crash can leave half of one.
    pub text: String,
}

impl Earlier {
    /// `None` for another file, and for the journal of a running program, which holds a lock on it.
    fn open(path: PathBuf) -> Option<Earlier> {
        let is_named = path.file_name()?.to_str()?.starts_with("session-");
        let file = File::open(Some(&path).filter(|path| is_named && path.is_file())?).ok()?;
        if matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)) {
            return None;
        }
        let mut text = String::from_utf8_lossy(&fs::read(&path).ok()?).into_owned();
        text.truncate(text.rfind('\n')? + 1);
        Some(Earlier { modified: file.metadata().ok()?.modified().ok()?, path, text })
    }

    pub fn was_cut_short(&self) -> bool {
        !self.text.ends_with(ENDED)
    }

    /// From now on it counts as a session that ended, at the same time as before.
    pub fn mark_recovered(&self) -> io::Result<()> {
        let mut file = OpenOptions::new().append(true).open(&self.path)?;
        if self.was_cut_short() {
            let length = fs::read(&self.path)?.iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1);
            file.set_len(length as u64)?;
            file.write_all(ENDED.as_bytes())?;
        }
        file.set_modified(self.modified)
    }
}

/// Newest first.
pub fn earlier() -> Vec<Earlier> {
    let entries = state_folder().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let journals = entries.filter_map(|entry| Earlier::open(entry.path()));
    journals.sorted_by(|a, b| (b.modified, &b.path).cmp(&(a.modified, &a.path))).collect()
}

/// Trouble with it never stops the work.
#[derive(Default)]
pub struct Journal {
    file: Option<File>,
    written: usize,
}

impl Journal {
    fn create() -> Option<File> {
        earlier().iter().filter(|old| !old.was_cut_short()).skip(KEPT).for_each(|old| _ = fs::remove_file(&old.path));
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_millis();
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let path = state_folder()?.join(format!("session-{now}-{}.law", std::process::id()));
        let mut file = options.write(true).create_new(true).open(path).ok()?;
        _ = file.try_lock();
        writeln!(file, "{HEAD}{FORMAT}.").ok()?;
        Some(file)
    }

    /// Appends the statements that it does not hold yet, and says whether it now holds them all.
    pub fn keep_up(&mut self, records: &[Record]) -> bool {
        self.file = self.file.take().or_else(Journal::create);
        for statement in records.iter().skip(self.written).map(as_saved) {
            if self.file.as_mut().is_none_or(|file| file.write_all(statement.as_bytes()).is_err()) {
                return false;
            }
            self.written += 1;
        }
        true
    }

    pub fn end(&mut self) {
        self.file.take().iter_mut().for_each(|file| _ = file.write_all(ENDED.as_bytes()));
    }
}
