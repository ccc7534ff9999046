//! The many spellings of names, subscripts and small numbers.

use super::{At, Fault, Pair, Parsed, Rule, next, span_of};
use crate::algebra::{GREEK, Symbol};
use crate::context::{MAX_ORDER, order_limit};
use crate::jet::{Axis, Orders};

const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉ₓₜᵧ";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const LONGEST_NAME: usize = 64;

/// Turns subscripts, superscripts and the italic letters of PDF files into ASCII.
pub fn ascii(text: &str) -> String {
    let plain = |c: char| {
        let among = |set: &str, to: &str| to.chars().nth(set.chars().position(|other| other == c)?);
        let italic = ('𝐴'..='𝑧').contains(&c).then(|| ('A'..='Z').chain('a'..='z').nth(c as usize - '𝐴' as usize));
        among(LOWERED, "0123456789xty").or(among(RAISED, "0123456789-")).or(among("ℎ", "h")).or(italic.flatten())
    };
    text.chars().map(|c| if c.is_ascii() { c } else { plain(c).unwrap_or(c) }).collect()
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

fn greek_name(letter: char) -> Option<String> {
    let letter = "ϕϑϵµς".chars().position(|c| c == letter).and_then(|i| "φθεμσ".chars().nth(i)).unwrap_or(letter);
    let (name, small, _) = GREEK.iter().find(|entry| entry.1 == letter || entry.2 == letter)?;
    Some(if *small == letter { (*name).to_owned() } else { capitalised(name) })
}

pub fn is_greek(name: &str) -> bool {
    let name = name.strip_prefix("var").unwrap_or(name);
    GREEK.iter().any(|entry| entry.0.eq_ignore_ascii_case(name))
}

pub fn symbol(text: &str, span: &super::Span) -> Parsed<Symbol> {
    if text.len() > LONGEST_NAME {
        return Err(Fault::at(span, format!("this name is too long: the limit is {LONGEST_NAME} characters")));
    }
    Ok(Symbol::new(text))
}

pub fn name(pair: Pair) -> Parsed<Symbol> {
    let (span, whole) = (span_of(&pair), pair.as_str());
    let inner = next(&mut pair.into_inner())?;
    let text = ascii(inner.as_str());
    let read = match inner.as_rule() {
        Rule::greek => text.chars().next().and_then(|c| Some(greek_name(c)? + &text[c.len_utf8()..])),
        Rule::macro_name => (is_greek(&text) || text == "hbar").then_some(text),
        _ if whole.starts_with("\\[") => match text.strip_prefix("Capital") {
            Some(capital) => is_greek(capital).then(|| capital.to_owned()),
            None => is_greek(&text).then(|| text.to_lowercase()),
        },
        _ => Some(text),
    };
    let fix = match whole {
        "\\nabla" => "write out the derivatives, as in u_xx + u_yy",
        "\\dot" | "\\ddot" => "write a time derivative as u_t",
        "\\begin" | "\\end" | "\\label" | "\\tag" => "paste only the equations, with commas between them",
        _ => "names are letters and digits or Greek letters, and the functions are sin cos sinh cosh exp log",
    };
    symbol(&read.ok_or_else(|| Fault::at(&span, format!("`{whole}` is not a known name or function; {fix}")))?, &span)
}

/// A derivative order or another small count.
pub fn count(text: &str, span: &super::Span) -> Parsed<u32> {
    text.parse().ok().filter(|n| *n <= MAX_ORDER).ok_or_else(order_limit).at(span)
}

pub fn add_orders(orders: Orders, axis: Axis, count: u32, span: &super::Span) -> Parsed<Orders> {
    Some(orders.plus(Orders::along(axis, count)))
        .filter(|sum| sum.total() <= MAX_ORDER)
        .ok_or_else(order_limit)
        .at(span)
}

/// A subscript: digits that belong to the name, and derivatives.
pub fn subscript(pair: Pair) -> Parsed<(String, Orders)> {
    let span = span_of(&pair);
    let text = ascii(next(&mut pair.into_inner())?.as_str()).replace(' ', "");
    let is_digit = |c: char| c.is_ascii_digit();
    let (index, derivatives) = match text.split_once(',') {
        _ if text.chars().all(is_digit) => (text.as_str(), ""),
        Some((index, rest)) if index.chars().all(is_digit) => (index, rest),
        _ => ("", text.as_str()),
    };
    let mut orders = Orders::ZERO;
    for part in derivatives.split_inclusive(|c: char| !is_digit(c)).filter(|part| *part != ",") {
        let (digits, letter) = part.split_at(part.len() - 1);
        let Some(axis) = Axis::named(letter) else {
            return Err(Fault::at(
                &span,
                format!(
                    "cannot read the subscript `{text}`: it may hold x, y, z and t, each after its count, as in u_2xy; \
                     put a `*` before a factor that follows it"
                ),
            ));
        };
        let times = if digits.is_empty() { 1 } else { count(digits, &span)? };
        if times < 2 && !digits.is_empty() {
            let fix = format!("write u{digits}_{axis} for a derivative of u{digits}, or u_{axis} for one of u");
            return Err(Fault::at(&span, format!("the subscript `{text}` is ambiguous; {fix}")));
        }
        orders = add_orders(orders, axis, times, &span)?;
    }
    if index.is_empty() && orders == Orders::ZERO {
        return Err(Fault::at(&span, "this subscript is empty"));
    }
    Ok((index.to_owned(), orders))
}

/// The numerator and denominator of a character such as `½`.
pub fn vulgar(text: &str) -> (&'static str, &'static str) {
    const ALL: &str = "¼1/4 ½1/2 ¾3/4 ⅐1/7 ⅑1/9 ⅒1/10 ⅓1/3 ⅔2/3 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8";
    ALL.split(' ').find_map(|entry| entry.strip_prefix(text)?.split_once('/')).unwrap_or(("0", "0"))
}
