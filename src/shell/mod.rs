//! Running texts: statement by statement, with output, and with the commands that need files or a terminal.

pub mod console;
pub mod files;
pub mod journal;
mod storage;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::console::{Console, Progress, complain};
use self::journal::Journal;
use crate::context::Failure;
use crate::guard::caught;
use crate::render::{Diagnostic, Style, View, harmless, json, latex};
use crate::session::report::{Block, Record};
use crate::session::{Report, Session};
use crate::syntax::{Fault, Parsed, Piece, Statement, parse, split};

/// Commands that look at results rather than make them.
const ONLOOKERS: [&str; 4] = ["help", "show", "set", "latex"];

/// Where a text comes from, and how it is run.
#[derive(Clone, Default)]
pub struct Source {
    /// For errors; `None` at the prompt.
    pub name: Option<String>,
    pub path: Option<PathBuf>,
    pub echo: bool,
    pub keep_going: bool,
    /// Whether each statement waits for a key.
    pub paced: bool,
}

/// Why a text was not run to its end.
#[derive(Clone, Debug)]
pub enum Stop {
    Failed(Diagnostic),
    Interrupted,
    Quit,
}

pub struct Shell {
    pub session: Session,
    pub console: Console,
    pub journal: Option<Journal>,
    /// Set by Ctrl-C.
    pub interrupted: Arc<AtomicBool>,
    records: Vec<Record>,
    /// The files that are being run, outermost first.
    running: Vec<PathBuf>,
    /// What `show all` repeats.
    last: Option<Arc<Report>>,
    quitting: bool,
}

impl Shell {
    pub fn new(console: Console) -> Shell {
        let session = Session::default();
        Shell {
            session,
            console,
            journal: None,
            interrupted: Arc::default(),
            records: Vec::new(),
            running: Vec::new(),
            last: None,
            quitting: false,
        }
    }

    pub fn is_quitting(&self) -> bool {
        self.quitting || self.console.broken.is_some()
    }

    pub fn view(&self) -> View {
        self.console.view(self.session.settings())
    }

    pub fn run(&mut self, text: &str, source: &Source) -> Result<(), Stop> {
        let depth = self.running.len();
        self.running.extend(source.path.as_ref().map(|path| path.canonicalize().unwrap_or_else(|_| path.clone())));
        let result = self.run_pieces(&split(text), source);
        self.running.truncate(depth);
        result
    }

    fn run_pieces(&mut self, pieces: &[Piece], source: &Source) -> Result<(), Stop> {
        let (mut result, mut paced) = (Ok(()), source.paced && self.console.interactive);
        for (place, piece) in pieces.iter().enumerate() {
            if !self.console.json {
                self.introduce(piece, source.echo, place == 0);
            }
            if paced {
                match self.console.ask(&format!("[{} of {}] Enter: run, a: all, q: stop ", place + 1, pieces.len())) {
                    'q' => break,
                    key => paced = key != 'a',
                }
            }
            let failure = self.run_piece(piece, source).err();
            self.keep_journal();
            match failure {
                _ if self.interrupted.load(Ordering::Relaxed) => return Err(Stop::Interrupted),
                Some(error) if !source.keep_going => return Err(Stop::Failed(error)),
                Some(error) => result = result.and(Err(Stop::Failed(error))),
                None if self.is_quitting() => return result.and(Err(Stop::Quit)),
                None => {}
            }
        }
        result
    }

    fn introduce(&mut self, piece: &Piece, echo: bool, is_first: bool) {
        let colour = self.console.colour[0];
        let mut text = String::from(if is_first { "" } else { "\n" });
        if echo {
            text.extend(piece.comments.iter().map(|comment| Style::Faint.paint(&harmless(comment), colour) + "\n"));
            text += &Style::Strong.paint(&format!("> {}", harmless(&piece.text).replace('\n', "\n  ")), colour);
            text.push('\n');
        }
        self.console.print(&text);
    }

    fn run_piece(&mut self, piece: &Piece, source: &Source) -> Result<(), Diagnostic> {
        let outcome = caught(|| {
            let statement = parse(piece)?;
            let command = statement.command(piece);
            let is_recorded = !matches!(statement, Statement::File(..) | Statement::Recover | Statement::Quit);
            let report = Arc::new(self.execute(statement, source)?);
            if self.console.json {
                self.console.print_json(&json::success(command, piece.line, &report));
            } else {
                self.console.print(&self.view().report(&report));
            }
            if is_recorded {
                self.last = if command == "latex" { self.last.take() } else { Some(report.clone()) };
                let text = report.finished_part.clone().unwrap_or_else(|| piece.text.clone());
                let comments = piece.comments.iter().filter(|line| !line.starts_with(files::HEAD)).cloned().collect();
                self.records.push(Record { comments, text, command, line: piece.line, report });
            }
            Ok(())
        });
        let Err(fault) = outcome else { return Ok(()) };
        let error = Diagnostic::new(&fault, piece);
        if self.console.json {
            self.console.print_json(&json::failure(piece.command(), piece.line, &error));
        } else if fault.failure == Failure::Interrupted {
            complain("Interrupted; the state is unchanged.\n");
        } else {
            complain(&error.render(source.name.as_deref(), View { colour: self.console.colour[1], ..self.view() }));
        }
        Err(error)
    }

    fn execute(&mut self, statement: Statement, source: &Source) -> Parsed<Report> {
        let nothing_yet = || Fault::new("there is no result yet");
        match statement {
            Statement::File(verb, path) => self.file_command(verb, &path, source),
            Statement::Recover => self.recover(),
            Statement::ShowAll => Ok(Report {
                uncut: true,
                finished_part: None,
                ..Report::clone(self.last.as_ref().ok_or_else(nothing_yet)?)
            }),
            Statement::Latex => {
                let last = self.results().into_iter().rfind(|record| record.command != "assert");
                let text = latex::fragment(&last.ok_or_else(nothing_yet)?.report);
                Ok(Report::of(vec![Block::Verbatim(text.clone())]).with("latex", text))
            }
            Statement::Quit => {
                self.quitting = true;
                Ok(Report::default())
            }
            other => {
                let mut progress = Progress::start();
                self.session.run_watched(other, |doing| {
                    progress.show(doing);
                    !self.interrupted.load(Ordering::Relaxed)
                })
            }
        }
    }

    fn results(&self) -> Vec<&Record> {
        let is_listing = |record: &Record| record.report.blocks.iter().any(|block| matches!(block, Block::Index(..)));
        self.records.iter().filter(|record| !ONLOOKERS.contains(&record.command) && !is_listing(record)).collect()
    }

    /// A session that only looks around does not take the place of the one that `recover` would bring back. A file
    /// that is being loaded may yet be undone, so it is written when it ends.
    pub fn keep_journal(&mut self) {
        if self.journal.is_some() && self.running.is_empty() && !self.results().is_empty() {
            self.journal.iter_mut().for_each(|journal| journal.keep_up(&self.records));
        }
    }
}
