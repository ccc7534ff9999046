//! Where a subscript ends. TeX lowers one character, so `u_xv` and `c_1u` hold a factor, but `u_xx` and `u_2x` do not.

use std::collections::BTreeSet;

use super::{Draft, looks_unknown, open_subscripts};
use crate::algebra::Symbol;
use crate::session::reading::premises::{Premises, SystemKind};
use crate::session::reading::uses::{By, Uses};
use crate::syntax::formula::{Factor, Mark, MarkKind};
use crate::syntax::{Parsed, is_greek};

/// The digits at the start of a text, and the rest.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len())
}

/// Reads `q_{1t}` and `q_{2t}` as derivatives of `q1` and `q2`. Without the first, the second is `q_tt`.
pub fn numbers(draft: &mut Draft, uses: &Uses) -> Parsed<bool> {
    let premises = draft.premises;
    let is_first = |text: &str| matches!(split_digits(text), ("1", rest) if premises.is_derivative(rest));
    // The stem may end a run of letters, as in `iq_{1t}`.
    let last_letter =
        |name: Symbol| if is_greek(name.name()) { name.name() } else { &name.name()[name.name().len() - 1..] };
    let numbered: BTreeSet<&str> = uses
        .derivatives()
        .filter(|(_, derivative)| matches!(derivative.by, By::Subscript(text) if is_first(text.name())))
        .filter_map(|(name, _)| name.map(last_letter))
        .collect();
    if numbered.is_empty() || !premises.sets_system() {
        return Ok(false);
    }
    draft.change_factors(|factor| {
        let place =
            factor.label_place().filter(|_| factor.name().is_some_and(|name| numbered.contains(last_letter(name))));
        let Some(MarkKind::Subscript(subscript)) = place.map(|place| &mut factor.marks[place].kind) else {
            return Ok(false);
        };
        let (digits, rest) = split_digits(subscript.text.name());
        if digits.is_empty() || !subscript.is_braced || !premises.is_derivative(rest) {
            return Ok(false);
        }
        premises.remarks.note("In subscripts such as {1t} and {2t}, the number is read as part of the name.".into());
        subscript.text = Symbol::new(&format!("{digits},{rest}"));
        factor.join_number();
        Ok(true)
    })
}

/// Whether the digits in `u_2r` count derivatives. In `c_1u` they number the name instead.
fn is_count(name: Symbol, (digits, letters): (&str, &str), uses: &Uses, premises: &Premises) -> bool {
    let letter = &letters[..1];
    if premises.is_axis(letter) {
        // In LaTeX, `\omega_0t` and `a_2x` are products.
        let is_constant = premises.is_latex()
            && !premises.is_unknown(name)
            && !"uvw".contains(name.name())
            && uses.names[&name].derivatives.iter().all(
                |derivative| matches!(derivative.by, By::Subscript(text) if text.name().starts_with(char::is_numeric)),
            );
        return !is_constant || digits != "0" && digits != "1" && !premises.remarks.follows(3, &uses.names[&name].span);
    }
    let has = |test: &dyn Fn(Option<Symbol>, &str) -> bool| {
        uses.derivatives()
            .any(|(owner, derivative)| matches!(derivative.by, By::Subscript(text) if test(owner, text.name())))
    };
    let is_timed = premises.sets(SystemKind::Partial) && has(&|owner, text| owner == Some(name) && text == "t");
    let is_taken = [letter, &format!("{name}{digits}")].iter().any(|spelt| premises.is_known(Symbol::new(spelt)));
    let is_factor = ["0", "1"].contains(&digits) || looks_unknown(Symbol::new(letter), uses, premises);
    !is_taken
        && !is_factor
        && (is_timed || has(&|_, text| text.trim_matches(|c: char| letter.starts_with(c)).is_empty()))
}

/// How many characters of a subscript without braces are its own, if a factor follows them.
fn own_length(factor: &Factor, text: &str, uses: &Uses, premises: &Premises) -> Option<usize> {
    let (digits, letters) = split_digits(text);
    let name = factor.name().filter(|name| uses.names.contains_key(name));
    let is_label = name.is_some_and(|name| premises.is_known(Symbol::new(&format!("{name}_{text}"))));
    if letters.is_empty() || is_label {
        return None;
    }
    if !digits.is_empty() && name.is_some_and(|name| !is_count(name, (digits, letters), uses, premises)) {
        return Some(digits.len());
    }
    let is_sited = premises.is_on_lattice() && premises.is_latex() && letters.starts_with(['n', 'j', 'k']);
    if premises.is_on_scheme() && letters.chars().all(|letter| "ijklmn".contains(letter)) {
        return None;
    }
    let is_sited = is_sited || premises.is_on_scheme() && premises.is_latex() && letters.starts_with('i');
    let has_long_axis = premises.axes().iter().any(|axis| axis.name().len() > 1 && letters.contains(axis.name()));
    if is_greek(letters) && !is_sited || has_long_axis {
        return None;
    }
    let axes = letters.len() - letters.trim_start_matches(|c: char| premises.is_axis(&c.to_string())).len();
    let (kept, rest) = letters.split_at(axes.max(1));
    let first = rest.get(..1).filter(|first| *first != kept && first.starts_with(char::is_alphabetic))?;
    // In `k_vE_0` the number belongs to a name of its own.
    let is_numbered = || factor.marks.get(1).and_then(Mark::subscript).is_some_and(|next| next.number().is_some());
    let is_factor = match axes {
        0 if is_sited => !rest.starts_with('t') || uses.has_rates(),
        0 => {
            premises.is_latex()
                && rest.len() == 1
                && (looks_unknown(Symbol::new(first), uses, premises) || is_numbered())
        }
        _ => {
            let is_name = premises.is_latex() && name.is_some_and(|name| looks_unknown(name, uses, premises));
            looks_unknown(Symbol::new(first), uses, premises) || is_name && uses.get(first).is_some()
        }
    };
    is_factor.then_some(digits.len() + kept.len())
}

/// Sets free the factors in subscripts.
pub fn cut(draft: &mut Draft, uses: &Uses) -> Parsed<bool> {
    let premises = draft.premises;
    let has_counts = || {
        uses.derivatives().any(
            |(_, derivative)| matches!(derivative.by, By::Subscript(text) if text.name().starts_with(char::is_numeric)),
        )
    };
    if open_subscripts(uses, &premises).next().is_none() && !(premises.is_latex() && has_counts()) {
        return Ok(false);
    }
    draft.change_rows(|row| {
        let length = row.len();
        for mut factor in std::mem::take(row) {
            while let Some((place, length)) = factor.marks.iter().enumerate().find_map(|(place, mark)| {
                let subscript = mark.subscript().filter(|subscript| {
                    !subscript.is_braced && (factor.name().is_some() || factor.group().is_some())
                })?;
                Some((place, own_length(&factor, subscript.text.name(), uses, &premises)?))
            }) && let Some(next) = factor.split_subscript(place, length)
            {
                factor.join_number();
                row.push(std::mem::replace(&mut factor, next));
            }
            row.push(factor);
        }
        Ok(row.len() > length)
    })
}
