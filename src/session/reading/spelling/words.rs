//! Letters that are run together for a product, as in `uu_x` and `bPZ`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Draft, looks_unknown};
use crate::algebra::Symbol;
use crate::session::reading::premises::{Premises, Purpose, is_usual_unknown, stem};
use crate::session::reading::uses::Uses;
use crate::syntax::formula::{Factor, Mark, MarkKind};
use crate::syntax::{Joint, PHRASES, Parsed, is_built_in, is_greek};

/// Numbers named after people, and other short words that are one name even in LaTeX.
const ONE_NAME: [&str; 19] = [
    "Re", "Pr", "Ra", "Pe", "Fr", "Ro", "Ma", "We", "Sc", "Le", "Ri", "St", "Bo", "Ca", "Da", "Kn", "Nu", "eps", "ell",
];
const MOST_FACTORS: usize = 5;

/// The letters of a word, each with its digits.
fn letters(word: &str) -> Vec<&str> {
    let starts = word.match_indices(char::is_alphabetic).map(|(at, _)| at).chain([word.len()]);
    starts.tuple_windows().map(|(start, end)| &word[start..end]).collect()
}

struct Evidence<'e> {
    uses: &'e Uses,
    premises: Premises<'e>,
    /// In LaTeX the power of `mc^2` belongs to its last letter, so all its letters are names.
    raised: BTreeSet<&'static str>,
}

impl Evidence<'_> {
    fn stands_alone(&self, letter: &str) -> bool {
        self.uses.get(letter).is_some() || self.raised.contains(letter)
    }

    fn is_unknown(&self, letter: &str) -> bool {
        let name = Symbol::new(letter);
        looks_unknown(name, self.uses, &self.premises)
            && (self.uses.names.contains_key(&name) || self.premises.is_known(name))
    }

    fn is_variable(&self, letter: &str) -> bool {
        self.premises.is_axis(letter) && (letter == "t" || !self.premises.lacks_space())
    }

    fn is_new(&self, letter: &str) -> bool {
        let is_known = self.stands_alone(letter) || self.premises.is_known(Symbol::new(letter));
        !(is_known || self.is_variable(letter) || is_usual_unknown(letter) || letter == "i")
    }

    /// Whether the word at this place of a row makes sense only as a product.
    fn is_product(&self, word: &str, row: &[Factor], place: usize) -> bool {
        let (premises, factor, parts) = (&self.premises, &row[place], letters(word));
        let subscript = factor.marks.first().and_then(Mark::subscript).map(|subscript| subscript.text.name());
        let subscript = subscript.filter(|text| premises.is_derivative(text));
        let has_site = factor.marks.iter().any(|mark| matches!(mark.kind, MarkKind::Site(_)));
        // LaTeX spells a Greek letter with a backslash, so its `mu_x` beside `m_t` is a product.
        let is_lone_power = row.len() == 1
            && factor.marks.first().is_some_and(|mark| mark.exponent().is_some())
            && self.is_unknown("u")
            && ["mu", "nu"].contains(&word)
            && premises.remarks.follows(3, &factor.span);
        let is_latin = ["mu", "nu"].contains(&word)
            && ((has_site || is_lone_power) && premises.is_latex()
                || self.is_unknown(&word[..1]) && (premises.is_latex() || row.len() == 1 || subscript.is_some()));
        let is_one_name = premises.is_known(Symbol::new(word))
            || premises.is_axis(word)
            || is_greek(stem(word)) && !is_latin
            || is_built_in(word)
            || stem(word).ends_with("bar")
            || PHRASES.contains(&word)
            || ONE_NAME.contains(&word);
        let [first, .., last] = parts[..] else { return false };
        if is_one_name || parts.len() > MOST_FACTORS {
            return false;
        }
        // `ux` and `dx` may be derivatives, and `hu_t` that of a momentum `hu`.
        let is_unknown = self.is_unknown(first) && !self.is_variable(first) || is_usual_unknown(first);
        let may_be_marked = is_unknown && !premises.lacks_space() || ["d", "D"].contains(&first);
        let is_derivative = may_be_marked && parts[1..].iter().all(|part| self.is_variable(&part[..1]));
        let is_momentum = subscript.is_some_and(|text| text == "t") && !self.is_unknown(last) && first != "i";
        // Whoever writes a star beside the word would have written one inside it.
        let has_star = |place: usize| place > 0 && row.get(place).is_some_and(|factor| factor.joint == Joint::Times);
        let is_starred = subscript.is_none() && (has_star(place) || factor.marks.is_empty() && has_star(place + 1));
        let is_doubled = parts.iter().all_equal() && subscript.is_none() && !self.is_unknown(first);
        if is_derivative || is_momentum || is_starred || is_doubled {
            return false;
        }
        let new = parts.iter().filter(|part| self.is_new(part)).count();
        let varies = parts.iter().any(|part| self.is_unknown(part) || self.is_variable(part))
            || last == "u" && (premises.is_latex() || !premises.sets_system())
            || is_usual_unknown(last) && (subscript.is_some() || is_usual_unknown(first));
        if premises.is_latex() {
            return new <= 1 && (varies || parts.iter().any(|part| self.stands_alone(part)) || first == "i")
                || new == 2 && parts.len() <= 4 && (self.is_unknown(last) || last == "u");
        }
        // Constants come first and an unknown last, which spares names such as `axx` and `nut`.
        let ends_well = parts.len() == 2 || self.is_unknown(last) || is_usual_unknown(last);
        let is_product = varies && ends_well && !parts[1..].iter().any(|part| self.is_new(part));
        // In a program a word is one name. With a subscript it cannot be from one.
        is_product
            && (!premises.remarks.notation.is_program()
                || subscript.is_some()
                || !premises.remarks.follows(3, &factor.span))
    }
}

/// The word in an exponent without brackets, such as the `mu_x` of `u^mu_x`.
fn loose_exponent(mark: &mut Mark) -> Option<&mut Vec<Factor>> {
    let MarkKind::Power(exponent) = &mut mark.kind else { return None };
    Some(&mut exponent.terms[0].factors).filter(|row| row[0].word().is_some())
}

/// Moves all but the first letter of an exponent back to the row, as only that letter is raised.
fn push_with_lowered(mut factor: Factor, row: &mut Vec<Factor>, premises: &Premises) {
    let is_long = |exponent: &[Factor]| {
        let word = exponent[0].word().filter(|word| letters(word).len() > 1 && (word.len() == 2 || !is_greek(word)));
        let is_factor = |(word, mark): (&str, &Mark)| match mark.kind {
            MarkKind::Subscript(subscript) => premises.is_derivative(subscript.text.name()),
            MarkKind::Site(_) => word.starts_with('n') && !premises.is_known(Symbol::new(word)),
            _ => false,
        };
        exponent.len() > 1 || word.zip(exponent[0].marks.first()).is_some_and(is_factor)
    };
    let place = factor.marks.iter_mut().position(|mark| loose_exponent(mark).is_some_and(|row| is_long(row)));
    let later = place.map(|place| factor.marks.split_off(place + 1)).unwrap_or_default();
    let mut lowered = Vec::new();
    if let Some(exponent) = place.and_then(|place| loose_exponent(&mut factor.marks[place])) {
        if let [word] = &mut exponent[..] {
            premises.remarks.note_on(&word.extent(), "is read as an exponent of one letter, and a factor after it");
            let first = word.split_word(1);
            exponent.insert(0, first);
        }
        lowered = exponent.split_off(1);
    }
    lowered.last_mut().into_iter().zip([later]).for_each(|(last, later)| last.marks.extend(later));
    row.push(factor);
    row.append(&mut lowered);
}

/// Cuts the words that are products. A word is one name everywhere or nowhere.
pub fn split(draft: &mut Draft, uses: &Uses) -> Parsed<bool> {
    let premises = draft.premises;
    let is_long = |name: &str| name.get(1..).is_some_and(|rest| rest.contains(char::is_alphabetic));
    if premises.purpose == Purpose::Assumption || !uses.names.keys().any(|name| is_long(name.name())) {
        return Ok(false);
    }
    let mut evidence = Evidence { uses, premises, raised: BTreeSet::new() };
    draft.change_factors(|factor| {
        let is_raised = premises.is_latex() && factor.marks.first().is_some_and(|mark| mark.exponent().is_some());
        let word = factor.word().filter(|word| is_raised && !is_built_in(word) && !ONE_NAME.contains(word));
        evidence.raised.extend(word.map(letters).filter(|parts| parts.len() <= 3).into_iter().flatten());
        Ok(false)
    })?;
    let (mut products, mut names) = (BTreeSet::new(), BTreeSet::new());
    draft.change_rows(|row| {
        for (place, word) in row.iter().enumerate().filter_map(|(place, factor)| Some((place, factor.word()?))) {
            if is_long(word) && !names.contains(word) {
                if evidence.is_product(word, row, place) { &mut products } else { &mut names }.insert(word);
            }
        }
        Ok(false)
    })?;
    products.retain(|word| !names.contains(word));
    if !products.is_empty() {
        let list = products.iter().take(8).map(|word| format!("`{word}` as {}", letters(word).join("*"))).join(", ");
        premises.remarks.note(format!("Letters side by side are read as a product: {list}."));
    }
    draft.change_rows(|row| {
        let length = row.len();
        for mut factor in std::mem::take(row) {
            let parts = factor.word().filter(|word| products.contains(word)).map(letters).unwrap_or_default();
            row.extend(parts.iter().dropping_back(1).map(|part| factor.split_word(part.len())));
            push_with_lowered(factor, row, &premises);
        }
        Ok(row.len() > length)
    })
}
