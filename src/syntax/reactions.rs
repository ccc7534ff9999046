//! From the clauses of `grammar/reactions.pest` to a list of reactions, each of which goes one way.

use std::collections::BTreeMap;

use itertools::Itertools;
use pest::Parser;

use super::characters::{ascii, greek_name, is_letter_macro, symbol};
use super::clause::{Clause, Named};
use super::fault::{Fault, Parsed, Span};
use super::grammar::{Grammar, Rule};
use super::remarks::Remarks;
use super::subscript::Subscript;
use crate::algebra::Rational;

/// The species on one side of a reaction, each with its coefficient.
pub type Complex = Vec<(Rational, Named)>;

/// The constant or the formula by which a reaction has its rate.
#[derive(Clone)]
pub enum Rate {
    Unnamed,
    Name(Named),
    Formula(Span),
}

pub struct Reaction {
    pub reactants: Complex,
    pub products: Complex,
    pub rate: Rate,
}

impl Reaction {
    /// The species on both sides.
    pub fn species(&self) -> impl Iterator<Item = &Named> {
        self.reactants.iter().chain(&self.products).map(|(_, species)| species)
    }

    /// The name of its rate, if it has one.
    pub fn constant(&self) -> Option<&Named> {
        if let Rate::Name(name) = &self.rate { Some(name) } else { None }
    }

    /// Those of the species and of the rate.
    pub fn names(&self) -> impl Iterator<Item = &Named> {
        self.species().chain(self.constant())
    }
}

/// Whether a line holds an arrow, and so is one more reaction of the statement above it.
pub fn has_arrow(line: &str) -> bool {
    let is_arrow = |(at, _)| !line[at..].starts_with('=') && Grammar::parse(Rule::arrow, &line[at..]).is_ok();
    line.contains("=>") || line.match_indices(|c: char| "-<\\".contains(c) || !c.is_ascii()).any(is_arrow)
}

/// Whether the text has opened a block of Catalyst, and not yet ended it.
pub fn is_in_block(code: &str) -> bool {
    code.split_once("@reaction_network").is_some_and(|(_, rest)| rest.split_whitespace().all(|word| word != "end"))
}

/// What to write, if the grammar could not go on between these two parts of the statement.
pub fn advice(before: &str, after: &str) -> &'static str {
    let reaction = before.rsplit([',', '\n']).next().unwrap_or(before);
    match (after.chars().next(), before.trim_end().chars().last()) {
        (Some('@'), _) => "leave out the options of Catalyst, and keep the lines with reactions",
        (Some(':'), _) => "leave out the label of a reaction, and give its rate as in A ->[k] B",
        (Some('^' | '*' | '\'' | '⁺' | '⁻' | '.'), _) | (Some('+'), Some('+')) => {
            "a species is named by letters, digits and subscripts, such as Ca2 or E_act"
        }
        (_, Some('+')) => "a species must follow the `+`",
        (None | Some(','), Some(last)) if last.is_alphanumeric() && !has_arrow(reaction) => {
            "a reaction needs an arrow, as in A + B -> C"
        }
        (Some(next), Some(last)) if next.is_alphanumeric() && last.is_alphanumeric() => {
            "put `+` between two species, and a comma between two reactions"
        }
        _ => "each side of an arrow holds species with `+` between them, or `0` for nothing, as in 2 A + B -> 0",
    }
}

/// A name in ASCII, without fonts and braces.
fn unadorned(span: &Span, remarks: &Remarks) -> Parsed<String> {
    let (mut name, written) = (String::new(), ascii(remarks.written(span)));
    for (place, piece) in written.split('\\').enumerate() {
        let word = if place == 0 {
            ""
        } else {
            &piece[..piece.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(piece.len())]
        };
        if is_letter_macro(word) {
            name.push_str(word);
        } else if place > 0 && Grammar::parse(Rule::reaction_font, &format!("\\{word}")).is_err() {
            return remarks.refuse(span, "is no name of a species or a rate, and no arrow");
        }
        for c in piece[word.len()..].chars().filter(|c| !"{} ".contains(*c)) {
            let foreign = || remarks.refuse(span, "holds a letter that is neither Latin nor Greek");
            name += &if c.is_ascii() { c.into() } else { greek_name(c).map_or_else(foreign, Ok)? };
        }
    }
    Ok(name)
}

/// A name as formulas spell it: `X_1` is `X1`, and `k_{-1}` is `k_m1`.
fn spelling(span: &Span, remarks: &Remarks) -> Parsed<Named> {
    let mut name = unadorned(span, remarks)?;
    if let Some(start) = name.find(['_', '-', '+']) {
        let index = name.split_off(start);
        let label = Subscript::braced(&index.trim_start_matches('_').replace('_', ",")).label();
        let Some(label) = label else { return remarks.refuse(span, "lacks its subscript") };
        name.extend([if label.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "_" }, &label]);
    }
    Ok(Named { name: symbol(&name, span)?, span: span.clone() })
}

/// A name keeps only its first underscore, so two that differ in the others must not become one.
fn check_distinct(reactions: &[Reaction], remarks: &Remarks) -> Parsed<()> {
    let mut seen = BTreeMap::new();
    for Named { name, span } in reactions.iter().flat_map(Reaction::names) {
        let written = unadorned(span, remarks)?.replacen('_', "", 1);
        if *seen.entry(*name).or_insert_with(|| written.clone()) != written {
            return remarks.refuse(span, &format!("is spelt {name} here, as another name is too; rename one of them"));
        }
    }
    Ok(())
}

fn rate(clause: &Clause, remarks: &Remarks) -> Parsed<Rate> {
    let text = remarks.written(&clause.span);
    let name = Grammar::parse(Rule::rate_name, text).ok().and_then(|mut parts| parts.next());
    Ok(match name.map(|name| name.as_span()) {
        Some(name) => {
            Rate::Name(spelling(&(clause.span.start + name.start()..clause.span.start + name.end()), remarks)?)
        }
        None if text.trim().is_empty() => Rate::Unnamed,
        None => Rate::Formula(clause.span.clone()),
    })
}

/// Names that stand for nothing if they are a whole side of a reaction.
const NAMES_OF_NOTHING: [&str; 6] = ["phi", "Phi", "varphi", "null", "nothing", "EmptySet"];

fn complex(clause: &Clause, remarks: &Remarks) -> Parsed<Complex> {
    let participant = |participant: &Clause| {
        let mut count = Rational::ONE;
        if let Some(Clause { span, .. }) = participant.clause(Rule::coefficient) {
            let numbers = remarks
                .written(span)
                .split('/')
                .map(|number| Rational::from_decimal(number).filter(Rational::is_positive));
            let numbers: Option<Vec<Rational>> = numbers.collect();
            count = numbers.and_then(|numbers| numbers.into_iter().reduce(|above, below| above / below)).ok_or_else(
                || Fault::at(span, "a coefficient must be a positive number; `0` alone stands for nothing"),
            )?;
        }
        Ok((count, spelling(&participant.clauses[participant.clauses.len() - 1].span, remarks)?))
    };
    let mut complex = clause.clauses.iter().map(participant).collect::<Parsed<Complex>>()?;
    if let [(count, only)] = &complex[..]
        && count.is_one()
        && NAMES_OF_NOTHING.contains(&only.name.name())
    {
        remarks.note(format!("`{}` is read as nothing, and not as a species.", only.name));
        complex.clear();
    }
    Ok(complex)
}

/// Refuses a rate that touches the name before it, as in `Ca(OH)` or `E-S -> P`, since it may be part of that name.
fn check_apart(chain: &Clause, remarks: &Remarks) -> Parsed<()> {
    for (before, part) in chain.clauses.iter().tuple_windows() {
        let name = before.clauses.last().and_then(|participant| participant.clause(Rule::species));
        let is_rate = part.rule == Rule::rates_after
            || part.clause(Rule::inline_rate).is_some_and(|rate| rate.span.start == part.span.start + 1);
        if is_rate && name.is_some_and(|name| name.span.end == part.span.start) {
            let problem =
                "touches a species, whose name has only letters, digits and subscripts; put a blank before a rate";
            return remarks.refuse(&part.span, problem);
        }
    }
    Ok(())
}

/// Refuses a `$` that LaTeX would not have set. In Antimony it holds the species after it constant.
fn check_dollars(statement: &Span, remarks: &Remarks) -> Parsed<()> {
    let text = remarks.written(statement);
    let signs = text.match_indices('$').map(|(at, _)| at).filter(|at| !text[at + 1..].starts_with('$')).collect_vec();
    let is_before_name = |at: &usize| text[at + 1..].starts_with(char::is_alphabetic);
    match signs.chunks(2).find(|pair| pair.last().is_some_and(is_before_name)) {
        Some([at, ..]) => remarks.refuse(
            &(statement.start + at..statement.start + at + 1),
            "is never closed; to hold a species constant, declare it with `param` first",
        ),
        _ => Ok(()),
    }
}

/// The reactions of one arrow, forward first. `outside` are the rates that stand before or after the whole reaction.
fn of_arrow(sides: [Complex; 2], arrow: &Clause, outside: &[&Clause], remarks: &Remarks) -> Parsed<Vec<Reaction>> {
    let has = |rules: [Rule; 2]| arrow.clauses.iter().any(|clause| rules.contains(&clause.rule));
    let [left, right] = sides;
    let directions = match (has([Rule::both_ways, Rule::both_ways_word]), has([Rule::backwards, Rule::backwards_word]))
    {
        (true, _) => vec![[left.clone(), right.clone()], [right, left]],
        (false, true) => vec![[right, left]],
        (false, false) => vec![[left, right]],
    };
    let labels = |rules: &[Rule]| arrow.clauses.iter().filter(|clause| rules.contains(&clause.rule)).collect_vec();
    let (above, below) = (labels(&[Rule::above, Rule::inline_rate]), labels(&[Rule::below]));
    let mut rates: Vec<Rate> =
        [&above, &below, outside].concat().into_iter().map(|clause| rate(clause, remarks)).try_collect()?;
    if rates.is_empty() {
        rates = vec![Rate::Unnamed; directions.len()];
    }
    if rates.len() != directions.len() || above.len().max(below.len()) > 1 {
        let problem = match directions.len() {
            1 => "goes one way, so it takes one rate, as in A ->[k] B",
            _ => "goes both ways, so it takes two rates or none, as in A <->[kf, kb] B",
        };
        return remarks.refuse(&arrow.span, problem);
    }
    Ok(directions
        .into_iter()
        .zip(rates)
        .map(|([reactants, products], rate)| Reaction { reactants, products, rate })
        .collect())
}

/// The reactions of a statement, in the order of their arrows.
pub fn reactions_of(statement: &Clause, remarks: &Remarks) -> Parsed<Vec<Reaction>> {
    let (mut all, is_catalyst) = (Vec::new(), statement.clause(Rule::catalyst).is_some());
    check_dollars(&statement.span, remarks)?;
    for chain in statement.clauses.iter().filter(|clause| clause.rule == Rule::reaction) {
        check_apart(chain, remarks)?;
        let parts = |rule: Rule| chain.clauses.iter().filter(move |clause| clause.rule == rule);
        let outside =
            parts(Rule::rates_before).chain(parts(Rule::rates_after)).flat_map(|rates| &rates.clauses).collect_vec();
        if let Some(first) = outside.first().filter(|_| parts(Rule::arrow).count() > 1) {
            return remarks
                .refuse(&first.span, "stands beside several arrows; put each rate on its own, as in A ->[k] B");
        }
        if let Some(before) = chain.clause(Rule::rates_before) {
            if let Some(arrow) = parts(Rule::arrow).find(|arrow| remarks.written(&arrow.span).contains(['=', '⇒', '⇔']))
            {
                return remarks
                    .refuse(&arrow.span, "switches mass action off in Catalyst; give such rate laws with `ode`");
            } else if !is_catalyst && all.is_empty() {
                remarks.note_on(&before.span, "is read as the rate of the reaction after it");
            }
        }
        for ((left, right), arrow) in parts(Rule::complex).tuple_windows().zip(parts(Rule::arrow)) {
            all.extend(of_arrow([complex(left, remarks)?, complex(right, remarks)?], arrow, &outside, remarks)?);
        }
    }
    check_distinct(&all, remarks)?;
    let is_multiple = |reaction: &Reaction| {
        reaction.reactants.iter().any(|(count, _)| !count.is_one())
            || !reaction.reactants.iter().map(|(_, species)| species.name).all_unique()
    };
    if is_catalyst && all.iter().any(is_multiple) {
        remarks.note("The rate of `2X` is read as k*X^2, where Catalyst would divide by the factorial of 2.".into());
    }
    Ok(all)
}
