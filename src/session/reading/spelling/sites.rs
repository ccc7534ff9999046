//! The sites of a chain as they are printed: `u[n+1]`, `u_{j-1}`, `u_{n,t}` and `u(n + 1, t)`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::address::{Address, LETTERS, is_time, take_time};
use super::{Draft, grids, looks_unknown, open_subscripts};
use crate::algebra::Symbol;
use crate::jet::{Axis, Grid, Orders};
use crate::runtime::{MAX_SHIFT, shift_limit};
use crate::session::reading::premises::Premises;
use crate::session::reading::uses::Uses;
use crate::syntax::formula::{Base, Bracket, Factor, Lettering, Mark, MarkKind, Site, hull};
use crate::syntax::subscript::{INDICES, Subscript};
use crate::syntax::{At, Fault, Parsed, Span};

fn has_letter(item: &str, letter: &str) -> bool {
    item.split(|c: char| !c.is_ascii_alphabetic()).any(|word| word == letter)
}

fn second_index(span: &Span, premises: &Premises) -> Fault {
    let fix = "give every site all its indices, as in u[n+1,m], or number a component in its name, as in u1[n]";
    Fault::at(span, format!("{} has a second index; {fix}", premises.remarks.quoted(span)))
}

/// The letter that numbers the sites if the statement is about a lattice, and the names that have it in a subscript or
/// a square bracket.
fn index(draft: &mut Draft) -> Parsed<Option<(&'static str, BTreeSet<Symbol>)>> {
    let (premises, is_certain) = (draft.premises, draft.premises.is_on_lattice());
    let (mut shifted, mut alone, mut indexed) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    draft.change_factors(|factor| {
        let Some(name) = factor.name() else { return Ok(false) };
        let is_unknown = premises.is_unknown(name);
        for (mark, address) in factor.marks.iter().filter_map(|mark| Some((mark, Address::of(mark)?))) {
            let is_square = address.is_square_site(Some(name), &premises);
            let is_point = is_certain && address.items.len() == 2 && address.items.iter().any(|item| item == "t");
            if address.bracket.is_some() && !is_square && !is_point
                || !is_certain && premises.is_known(name) && !is_unknown
            {
                continue;
            }
            for item in &address.items {
                let is_first = |letter: &&str| item.split(['+', '-']).next() == Some(*letter);
                let Some(letter) =
                    LETTERS.into_iter().find(is_first).filter(|letter| !premises.is_known(Symbol::new(letter)))
                else {
                    continue;
                };
                indexed.extend((address.bracket != Some(Bracket::Round)).then_some(name));
                if item.len() > 1 {
                    shifted.push((letter, mark.span.clone()));
                } else if is_square || is_certain && (is_unknown || premises.sets_system()) {
                    alone.insert(letter);
                }
            }
        }
        Ok(false)
    })?;
    if !is_certain {
        let is_used = shifted.iter().any(|(letter, _)| *letter == "n") || alone.contains("n");
        return Ok((is_used && !premises.is_axis("n")).then_some(("n", indexed)));
    }
    if let Some((_, span)) = shifted.iter().find(|(letter, _)| *letter != shifted[0].0) {
        return Err(second_index(span, &premises));
    }
    let lone = LETTERS.into_iter().find(|letter| alone.contains(letter));
    Ok(Some((shifted.first().map(|(letter, _)| *letter).or(lone).unwrap_or("n"), indexed)))
}

struct Lattice<'l> {
    uses: &'l Uses,
    premises: Premises<'l>,
    index: &'static str,
    indexed: BTreeSet<Symbol>,
}

impl Lattice<'_> {
    /// The `k` of `n + k`, `k + n` or `n`.
    fn shift(&self, item: &str, span: &Span) -> Parsed<i32> {
        let signed = item.replace('-', "+-");
        let (indices, numbers): (Vec<_>, Vec<_>) =
            signed.split('+').filter(|part| !part.is_empty()).partition(|part| *part == self.index);
        let is_whole = |part: &&str| part.trim_start_matches('-').parse::<u128>().is_ok();
        if indices.len() != 1 || !numbers.iter().all(is_whole) || item.ends_with(['+', '-']) {
            let index = self.index;
            let fix = format!("a site is {index} plus a whole number, as in u[{index}+1] or u[{index}-2]");
            return self.premises.remarks.refuse(span, &format!("is no shift along the lattice; {fix}"));
        }
        let shift = numbers.iter().try_fold(0_i32, |sum, part| sum.checked_add(part.parse().ok()?));
        shift.filter(|shift| shift.unsigned_abs() <= MAX_SHIFT).ok_or_else(shift_limit).at(span)
    }

    /// Whether the mark at this place could give a site.
    fn may_be_site(&self, factor: &Factor, place: usize, address: &Address) -> bool {
        let (premises, name, before) = (&self.premises, factor.name(), &factor.marks[..place]);
        let is_first = before.iter().all(|mark| mark.bracket().is_none() && !matches!(mark.kind, MarkKind::Site(_)));
        let is_tight = factor.marks[place].bracket().is_some_and(|bracket| !bracket.is_spaced);
        match (address.bracket, name) {
            (None, _) => !matches!(factor.base, Base::Hole | Base::Number(_)),
            _ if address.is_square_site(name, premises) => name.is_some() && is_first || is_tight,
            (_, Some(name)) if is_first => {
                // For an unknown with no site in another form, `u(n + 1)` is neither a product nor a function's value.
                let is_unknown = premises.is_on_lattice()
                    && looks_unknown(name, self.uses, premises)
                    && !self.indexed.contains(&name);
                let is_free = !premises.is_known(name) && !before.iter().any(Mark::is_order);
                is_unknown && is_tight
                    || is_free && address.items.len() == 2 && address.items.iter().any(|item| is_time(item, premises))
            }
            _ => false,
        }
    }

    /// The shift, and the other items: derivatives in a subscript, or the time in a bracket. `None` if it has no index.
    fn site(&self, address: Address, span: &Span) -> Parsed<Option<(i32, Vec<String>)>> {
        let (is_lowered, mut items) = (address.bracket.is_none(), address.items);
        // `u_{nt}` and `u_{nm}`.
        if let [word] = &items[..]
            && let Some(rest) = word.strip_prefix(self.index).filter(|rest| is_lowered && !rest.is_empty())
            && (LETTERS.contains(&rest) || rest.trim_matches('t').is_empty())
        {
            items = vec![self.index.into(), rest.into()];
        }
        let first = items.first().and_then(|item| item.split(['+', '-']).next()).unwrap_or_default().to_owned();
        let (indexed, others): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| has_letter(item, self.index));
        let is_fixed = |item: &String| item.trim_start_matches('-').parse::<u64>().is_ok();
        let is_other_index = if is_lowered { &INDICES[..] } else { &LETTERS }.contains(&first.as_str());
        let is_derivative = |item: &String| is_lowered && self.premises.is_derivative(item);
        match &indexed[..] {
            [] if address.bracket == Some(Bracket::Round) => Ok(None),
            [] if is_other_index => Err(second_index(span, &self.premises)),
            [] if matches!(&others[..], [only] if is_fixed(only)) => self.shift("", span).map(|_| None),
            [] => Ok(None),
            [item] if others.iter().all(|other| is_time(other, &self.premises) || is_derivative(other)) => {
                Ok(Some((self.shift(item, span)?, others)))
            }
            _ => Err(second_index(span, &self.premises)),
        }
    }

    fn read_marks(&self, factor: &mut Factor) -> Parsed<()> {
        let mut place = 0;
        while let Some(mark) = factor.marks.get(place) {
            let (span, is_lowered) = (mark.span.clone(), mark.subscript().is_some());
            let address = Address::of(mark).filter(|address| self.may_be_site(factor, place, address));
            let is_after_site = factor.marks[..place].iter().any(|mark| matches!(mark.kind, MarkKind::Site(_)));
            place += 1;
            let Some((shift, others)) = address.map(|address| self.site(address, &span)).transpose()?.flatten() else {
                continue;
            };
            let is_raised = place > 1 && factor.marks[place - 2].exponent().is_some();
            if !is_lowered && (is_raised || matches!(factor.base, Base::Number(_))) || is_after_site {
                let fix = "put one site on the name, as in u[n+1]^2, or a `*` before the bracket for a product";
                return Err(Fault::at(&span, format!("it is unclear what this site belongs to; {fix}")));
            }
            if let [only] = factor.base.items()
                && factor.group().is_some()
                && only.as_name().is_some()
            {
                factor.base = only.bare().terms[0].factors[0].base.clone();
            }
            let time = take_time(factor, place, &self.premises);
            let is_timed = time.is_some() || !is_lowered && !others.is_empty();
            let shift = Orders::shift(Axis::SITES, shift);
            let site = Site { shift, indices: vec![Axis::SITES], is_timed, ..Site::on(Grid::CHAIN) };
            let site = Mark { kind: MarkKind::Site(site.into()), span: hull(&span, time.as_ref().unwrap_or(&span)) };
            let derivative =
                |item: &String| Mark { kind: MarkKind::Subscript(Subscript::braced(item)), span: site.span.clone() };
            let derivatives = others.iter().filter(|_| is_lowered).map(derivative).collect_vec();
            factor.marks.splice(place - 1..place, derivatives.into_iter().chain([site]));
        }
        Ok(())
    }

    /// Whatever its letter, the index is `n` from here on.
    fn rename(&self, factor: &mut Factor) -> Parsed<bool> {
        let problem = match factor.word() {
            Some("n") => format!("the index `{}` is called n here; give this constant another name", self.index),
            Some("i") if self.index == "i" => {
                "`i` is the index here; write n for its value, or `I` for the imaginary unit".into()
            }
            Some(word) if word == self.index => {
                factor.base = Base::Name(Symbol::new("n"), Lettering::Word);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        Err(Fault::at(&factor.span, problem))
    }
}

pub fn read(draft: &mut Draft, uses: &Uses) -> Parsed<bool> {
    let premises = draft.premises;
    let has_index = || uses.get("n").is_some() || open_subscripts(uses, &premises).any(|text| text.contains('n'));
    let has_letter = || LETTERS.iter().any(|letter| uses.get(letter).is_some());
    if (premises.is_on_lattice() || has_letter()) && grids::read(draft)? {
        return Ok(true);
    }
    if !premises.is_on_lattice() && (premises.sets_system() || !has_index()) {
        return Ok(false);
    }
    let Some((index, indexed)) = index(draft)? else { return Ok(false) };
    let lattice = Lattice { uses, premises, index, indexed };
    draft.change_factors(|factor| lattice.read_marks(factor).map(|()| true))?;
    if index != "n" {
        premises.remarks.note(format!("`{index}` is read as the index of the lattice, which is called n."));
        draft.change_factors(|factor| lattice.rename(factor))?;
    }
    Ok(true)
}
