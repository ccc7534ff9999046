//! `save`, `export`, `load`, `replay` and `recover`.

use std::path::{Path, PathBuf};

use super::{Shell, Source, Stop, files, journal};
use crate::context::Failure;
use crate::render::code::Language;
use crate::render::{harmless, json, latex};
use crate::session::Report;
use crate::session::report::{Record, Tone, counted, say};
use crate::syntax::{Fault, FileVerb, Parsed, is_unfinished};

const DEEPEST_LOAD: usize = 64;

/// With a blank line or a `;` wherever it could be read as part of its neighbour.
pub fn as_saved(record: &Record) -> String {
    let before = if record.text.starts_with(char::is_alphanumeric) { "" } else { "\n" };
    let after = if is_unfinished(&record.text) { " ;" } else { "" };
    let comments: String = record.comments.iter().map(|line| format!("{line}\n")).collect();
    format!("{before}{comments}{}{after}\n", record.text)
}

fn resolved(written: &str, source: &Source) -> PathBuf {
    let at_home = written.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.unwrap_or_else(|| source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(written))
}

impl Shell {
    pub(super) fn file_command(&mut self, verb: FileVerb, written: &str, source: &Source) -> Parsed<Report> {
        let mut path = resolved(written, source);
        if verb != FileVerb::Export && path.extension().is_none() && !path.exists() {
            path.set_extension("law");
        }
        match verb {
            FileVerb::Load | FileVerb::Replay => self.load(&path, verb == FileVerb::Replay),
            FileVerb::Export => self.write(&path, &self.exported(&path)?, counted(self.results().len(), "result")),
            FileVerb::Save => {
                let head = format!("{}{}. {}\n", files::HEAD, files::FORMAT, files::mark());
                let text: String = [head].into_iter().chain(self.records.iter().map(as_saved)).collect();
                self.write(&path, &text, counted(self.records.len(), "statement"))
            }
        }
    }

    fn exported(&self, path: &Path) -> Parsed<String> {
        let (records, mark) = (self.results(), files::mark());
        if records.is_empty() {
            return Err(Fault::new("there is no result to export yet"));
        }
        Ok(match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("tex") => latex::document(&records, &mark),
            Some("py") => Language::SymPy.file(&records, &mark),
            Some("m" | "wl") => Language::Mathematica.file(&records, &mark),
            Some("mpl") => Language::Maple.file(&records, &mark),
            Some("json") => {
                let entry = |record: &&Record| {
                    let mut object = json::success(record.command, record.line, &record.report);
                    object["statement"] = record.text.as_str().into();
                    object
                };
                format!(
                    "{:#}\n",
                    serde_json::json!({ "mark": mark, "results": records.iter().map(entry).collect::<Vec<_>>() })
                )
            }
            _ => return Err(Fault::new("the extension picks the form, and must be .tex, .py, .m, .wl, .mpl or .json")),
        })
    }

    fn write(&self, path: &Path, text: &str, contents: String) -> Parsed<Report> {
        let name = harmless(&path.display().to_string());
        if path.is_file() && !files::is_replaceable(path) {
            let problem = format!("\"{name}\" was not written by conslaw, or was edited since");
            if !self.console.interactive || self.console.ask(&format!("{problem}. Replace it? [y/N] ")) != 'y' {
                return Err(Fault::new(format!(
                    "{problem}, so it is left as it is; choose another name, or remove it first"
                )));
            }
        }
        files::write(path, text).map_err(|error| Fault::new(format!("cannot write \"{name}\": {error}")))?;
        Ok(Report::of(vec![say(Tone::Success, format!("Wrote {contents} to \"{name}\"."))]).with("path", name))
    }

    fn load(&mut self, path: &Path, paced: bool) -> Parsed<Report> {
        let name = path.display().to_string();
        if path.canonicalize().is_ok_and(|full| self.running.contains(&full)) {
            return Err(Fault::new(format!("\"{name}\" is already running: a file cannot load itself")));
        }
        if self.running.len() >= DEEPEST_LOAD {
            return Err(Fault::new(format!("files are nested too deep: the limit is {DEEPEST_LOAD}")));
        }
        if path.exists() && !path.is_file() {
            return Err(Fault::new(format!("cannot read \"{name}\": it is not a plain file")));
        }
        let text = files::read(path).map_err(|error| Fault::new(format!("cannot read \"{name}\": {error}")))?;
        let (session, count, last) = (self.session.clone(), self.records.len(), self.last.clone());
        let source =
            Source { name: Some(name.clone()), path: Some(path.to_owned()), echo: true, keep_going: false, paced };
        let fault = match self.run(&text, &source) {
            // `quit` in a loaded file ends only that file.
            Ok(()) | Err(Stop::Quit) => {
                self.quitting = false;
                let done = format!("Ran {} from \"{name}\".", counted(self.records.len() - count, "statement"));
                return Ok(Report::of(vec![say(Tone::Success, done)]).with("path", name));
            }
            Err(Stop::Interrupted) => Failure::Interrupted.into(),
            Err(Stop::Failed(error)) => {
                Fault::new(format!("\"{name}\" was undone, as line {} failed: {}", error.line, error.message))
            }
        };
        (self.session, self.last) = (session, last);
        self.records.truncate(count);
        Err(fault)
    }

    pub(super) fn recover(&mut self) -> Parsed<Report> {
        self.load(&journal::latest().ok_or_else(|| Fault::new("there is no earlier prompt session to recover"))?, false)
    }
}
