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

/// An index as it is written, such as `j+1/2`.
#[derive(Clone, Copy)]
pub struct Index {
    pub letter: char,
    /// Its offset in half steps.
    pub halves: i64,
}

/// A number such as `2`, `3/2`, `0.5` or `\frac{1}{2}`, in halves.
fn halves(number: &str) -> Option<i64> {
    let whole = |digits: &str| digits.parse::<u128>().ok().map(|n| n.min(u32::MAX.into()) as i64);
    match (number.strip_prefix("frac"), number.split_once(['/', '.'])) {
        (Some(digits), _) => whole(digits.strip_suffix('2')?),
        (_, Some((above, "2"))) if number.contains('/') => whole(above),
        (_, Some((units, "5"))) if number.contains('.') => Some(2 * whole(&format!("0{units}"))? + 1),
        _ => Some(2 * whole(number)?),
    }
}

impl Index {
    pub fn of(item: &str) -> Option<Index> {
        let signed = item.replace('-', "+-");
        let parts = signed.split('+').filter(|part| !part.is_empty() && !item.ends_with(['+', '-']));
        let (letters, numbers): (Vec<_>, Vec<_>) =
            parts.partition(|part| part.len() == 1 && part.starts_with(char::is_alphabetic));
        let value = |part: &str| part.strip_prefix('-').map_or_else(|| halves(part), |size| Some(-halves(size)?));
        let letter = letters.into_iter().exactly_one().ok()?.chars().next()?;
        Some(Index { letter, halves: numbers.into_iter().map(value).sum::<Option<i64>>()? })
    }

    pub fn is_usual(self) -> bool {
        LETTERS.iter().any(|letter| letter.starts_with(self.letter))
    }
}

/// The items of a subscript that is written without commas, as in `u_{ij}` and `u_{i+1j}`.
pub fn run_together(text: &str) -> Option<Vec<String>> {
    let starts = text.match_indices(|c: char| LETTERS.contains(&c.to_string().as_str())).map(|(at, _)| at);
    let items = starts.chain([text.len()]).tuple_windows().map(|(a, b)| text[a..b].to_owned()).collect_vec();
    (items.concat() == text && items.iter().all(|item| Index::of(item).is_some())).then_some(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_a_letter_and_whole_or_half_numbers() {
        let read = |item: &str| Index::of(item).map(|index| (index.letter, index.halves));
        for (item, halves) in [("j", 0), ("1+j", 2), ("j-3/2", -3), ("j+frac12", 1), ("j-.5", -1), ("j+1-1/2", 1)] {
            assert_eq!(read(item), Some(('j', halves)), "{item}");
        }
        for item in ["2*j", "j+k", "j+1/3", "-j", "j+", "3", "j+0.25", "j+frac13"] {
            assert_eq!(read(item), None, "{item}");
        }
    }
}
