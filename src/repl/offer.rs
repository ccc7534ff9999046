//! An equation that is pasted without its command gets an offer to take it as one.

use std::sync::atomic::Ordering;

use crate::runtime::threads::caught;
use crate::shell::Shell;
use crate::syntax::{Origin, Piece, split};

/// Some sign of a derivative, so that `a = 2` gets the usual hint instead.
const MARKS: [&str; 7] = ["_", "'", "\\", "diff", "D", "df", "["];

fn is_equation(piece: &Piece, shell: &Shell) -> bool {
    let text = &piece.text;
    let is_marked = !text.is_ascii() || MARKS.iter().any(|mark| text.contains(mark)) || text.contains("/d");
    if piece.command() != "expression" || !is_marked || !text.contains(['=', '~']) && !text.contains("Eq(") {
        return false;
    }
    let Ok(input) = caught(|| shell.session.read(piece, Origin::Typed, &mut |_| true)) else { return true };
    let formula = &input.statement.formulas[0];
    let first = formula.base().filter(|_| formula.sides().is_none()).and_then(|list| list.items().first());
    first.unwrap_or(formula).sides().is_some()
}

/// The equations, if a text holds nothing else.
pub fn equations(text: &str, shell: &Shell) -> Option<Vec<String>> {
    let pieces = split(text);
    let is_all = !pieces.is_empty() && pieces.iter().all(|piece| is_equation(piece, shell));
    is_all.then(|| pieces.into_iter().map(|piece| piece.text).collect())
}

/// The command that would set them, and the whole statement.
pub fn statement(equations: &[String], shell: &Shell) -> (&'static str, String) {
    let list = equations.join(",\n");
    let is_set_by = |piece: &Piece| {
        let (mut trial, go_on) = (shell.session.clone(), &mut |_: &str| !shell.interrupted.load(Ordering::Relaxed));
        caught(|| trial.run(trial.read(piece, Origin::Typed, go_on)?, go_on)).is_ok()
    };
    let sets = |command: &&str| split(&format!("{command} {list}")).iter().all(is_set_by);
    let command = ["ode", "pde", "lattice", "scheme"].into_iter().find(sets).unwrap_or("pde");
    (command, format!("{command} {list}"))
}
