//! The text of a subscript or a bracket that may give a site.

use itertools::Itertools;

use crate::algebra::Symbol;
use crate::session::reading::premises::{Premises, is_usual_unknown};
use crate::syntax::formula::{Base, Bracket, Factor, Mark, Term};
use crate::syntax::subscript::TIMES;
use crate::syntax::{Formula, Joint, Span};

/// The letters that number sites, by preference.
pub const LETTERS: [&str; 6] = ["n", "j", "k", "i", "m", "l"];

/// What a subscript or a bracket holds, as text without blanks.
pub struct Address {
    pub items: Vec<String>,
    /// `None` for a subscript.
    pub bracket: Option<Bracket>,
}

/// A sum of names, numbers and fractions as text. Whatever else it holds is a `?`.
pub fn spelt(formula: &Formula) -> String {
    let factor = |(place, factor): (usize, &Factor)| {
        let joint = [["*", "/"][usize::from(factor.joint == Joint::Over)], ""][usize::from(place == 0)];
        let text = match &factor.base {
            Base::Number(digits) => digits.clone(),
            Base::Group(Bracket::Fraction | Bracket::Braces, items) if items[0].row().is_some() && items.len() == 1 => {
                spelt(&items[0])
            }
            _ => factor.name().map_or("?", Symbol::name).into(),
        };
        format!("{joint}{text}{}", if factor.marks.is_empty() { "" } else { "?" })
    };
    let term = |term: &Term| {
        format!("{}{}", if term.is_negative { "-" } else { "+" }, term.factors.iter().enumerate().map(factor).join(""))
    };
    formula.terms.iter().map(term).join("").trim_start_matches('+').to_owned()
}

impl Address {
    pub fn of(mark: &Mark) -> Option<Address> {
        match (mark.subscript(), mark.group()) {
            (Some(subscript), _) => {
                let text = subscript.text.name().replace([' ', '\\'], "");
                Some(Address { items: text.split([',', ';']).map(String::from).collect(), bracket: None })
            }
            (_, Some((bracket, items))) => {
                Some(Address { items: items.iter().map(spelt).collect(), bracket: Some(bracket) })
            }
            _ => None,
        }
    }

    /// In LaTeX a square bracket is mostly a factor.
    pub fn is_square_site(&self, name: Option<Symbol>, premises: &Premises) -> bool {
        self.bracket == Some(Bracket::Square)
            && (!premises.is_latex() || name.is_some_and(|name| is_usual_unknown(name.name())))
    }
}

/// Whether an item names the time of a lattice.
pub fn is_time(item: &str, premises: &Premises) -> bool {
    let mut known = premises.state.time.into_iter().chain([premises.state.time()]);
    TIMES.contains(&item) || item == "z" || known.any(|time| time.is_continuous() && time.name() == item)
}

/// Takes off the time as an argument, as in `u_n'(t)`, if it follows the site that ends before this place.
pub fn take_time(factor: &mut Factor, place: usize, premises: &Premises) -> Option<Span> {
    let next = place + factor.marks[place..].iter().take_while(|mark| mark.differentiates()).count();
    let holds_time = |mark: &Mark| matches!(mark.group(), Some((_, [only])) if is_time(&spelt(only), premises));
    factor.marks.get(next).is_some_and(holds_time).then(|| factor.marks.remove(next).span)
}
