//! Where each name of a statement starts and ends: `uu_x` is two names, and `c_s` is one.

mod address;
mod arguments;
mod grids;
mod labels;
mod numerals;
mod sites;
mod stagger;
mod subscripts;
mod velocity;
mod words;

use super::premises::{Premises, is_usual_unknown};
use super::uses::Uses;
use crate::algebra::Symbol;
use crate::syntax::formula::Factor;
use crate::syntax::{Formula, Parsed};

/// The formulas of a statement, with the evidence on them.
struct Draft<'d, 'f> {
    formulas: &'d mut [&'f mut Formula],
    premises: Premises<'d>,
}

/// Changes the formulas where the evidence says so, and tells whether it did.
type Step = fn(&mut Draft, &Uses) -> Parsed<bool>;

/// Each step may bring names to light that the next one needs.
const STEPS: [Step; 15] = [
    numerals::check,
    arguments::unit_vectors,
    subscripts::numbers,
    subscripts::cut,
    subscripts::numbers,
    sites::read,
    arguments::maple_jets,
    words::split,
    labels::superscripts,
    labels::stacked,
    labels::join,
    labels::slopes,
    velocity::name,
    arguments::total_derivatives,
    arguments::positions,
];

/// Respells the formulas so that each factor has one whole name. In format 1 that was so as they were typed.
pub fn settle<'d>(formulas: &'d mut [&mut Formula], premises: Premises<'d>) -> Parsed<()> {
    if premises.remarks.predates(2) {
        return Ok(());
    }
    let mut draft = Draft { formulas, premises };
    let survey = |draft: &Draft| Uses::of(draft.formulas.iter().map(|formula| &**formula));
    let mut uses = survey(&draft);
    for step in STEPS {
        if step(&mut draft, &uses)? {
            uses = survey(&draft);
        }
    }
    Ok(())
}

impl Draft<'_, '_> {
    fn change_rows(&mut self, mut change: impl FnMut(&mut Vec<Factor>) -> Parsed<bool>) -> Parsed<bool> {
        let mut is_changed = false;
        for formula in self.formulas.iter_mut() {
            formula.change_rows(&mut |row| change(row).map(|is_new| is_changed |= is_new))?;
        }
        Ok(is_changed)
    }

    fn change_factors(&mut self, mut change: impl FnMut(&mut Factor) -> Parsed<bool>) -> Parsed<bool> {
        self.change_rows(|row| row.iter_mut().try_fold(false, |is_changed, factor| Ok(change(factor)? || is_changed)))
    }
}

/// Whether a subscript shows an unknown: it is a derivative in the known variables, or in `\tau`.
fn is_derivative_subscript(text: &str, premises: &Premises) -> bool {
    premises.is_derivative(text) || text.trim_matches(['\\', ' ']) == "tau"
}

/// Whether a name is an unknown by all appearances, before its role is decided.
fn looks_unknown(name: Symbol, uses: &Uses, premises: &Premises) -> bool {
    let is_marked = uses.has(name, |usage| {
        usage.site.is_some()
            || usage.derivatives.iter().any(|derivative| match derivative.attached_subscript() {
                Some(text) => is_derivative_subscript(text, premises),
                None => !derivative.is_tentative(),
            })
    });
    is_marked || is_usual_unknown(name.name()) || premises.is_unknown(name)
}

/// The texts of the subscripts on names and brackets that are no derivatives in the known variables.
fn open_subscripts<'u>(uses: &'u Uses, premises: &'u Premises) -> impl Iterator<Item = &'static str> + 'u {
    let texts = uses.derivatives().filter_map(|(_, derivative)| derivative.attached_subscript());
    texts.filter(|text| !premises.is_derivative(text))
}
