//! Clearing a pasted statement for the grammar. This deals with how a formula looks, and never with what its names
//! stand for: macros are expanded, Unicode and fonts get one spelling, and a display gives up its equations.

mod aliases;
mod conditions;
mod fonts;
mod integrals;
mod layout;
mod macros;
mod nesting;
mod notebook;
mod packages;
mod parts;
mod refusals;
mod rewritten;
mod signs;
mod tokens;
mod unicode;

pub use macros::{Macros, definitions};
pub use rewritten::Rewritten;
pub use tokens::closer;

use self::tokens::{Gap, Kind, Stream, Token, lex};
use super::fault::Parsed;
use super::lexicon::ParseContext;

/// Words of options that were plain names in the first release.
const LATER_OPTIONS: [&str; 3] = ["along", "real", "symmetry"];

/// The text for the grammar.
pub fn cleared(context: &ParseContext, macros: &Macros) -> Parsed<Rewritten> {
    let code = context.remarks.text();
    if is_clear(code, context) {
        return Ok(Rewritten::verbatim(code));
    }
    if code.contains('∗') {
        context.remarks.note("`∗` is read as the sign of a product; write a conjugate as q^* or conj(q).".into());
    }
    unicode::check_shapes(context.remarks)?;
    let mut tokens = lex(&undoubled(&untagged(code), context))?;
    let command = Vec::from_iter((context.command != "expression" && !tokens.is_empty()).then(|| tokens.remove(0)));
    // A word that the user has taken is set as a name, so that the grammar does not take it for an option.
    for word in tokens.iter_mut().filter(|token| token.is_any(&LATER_OPTIONS) && is_taken(&token.text, context)) {
        word.kind = Kind::Name;
    }
    if context.command == "balance" {
        set_apart(&mut tokens, "boundary");
    }
    let tokens = unicode::translated(notebook::unboxed(macros.expand(tokens)?)?)?;
    let tokens = notebook::without_boxes(nesting::nest(aliases::resolved(tokens, context))?)?;
    let tokens = layout::formulas(fonts::plain(tokens, context)?, context)?;
    let tokens = signs::paired(packages::functions(integrals::read(tokens, context)?, context)?, context)?;
    nesting::check_brackets(&tokens)?;
    refusals::check(&tokens, context, macros)?;
    let mut formula = Stream::new(tokens);
    // `euler(f, u)` is no command, and stays as it is.
    if !formula.next_is(|first| first.kind == Kind::Group) {
        formula.widen(Gap::Blank);
    }
    Ok(Rewritten::of(&command.into_iter().chain(formula).collect::<Vec<_>>()))
}

/// Puts a comma before the word of an option, which ends the formula before it.
fn set_apart(tokens: &mut Vec<Token>, word: &str) {
    let is_option = |[last, token]: &[Token; 2]| token.text.eq_ignore_ascii_case(word) && !last.is_operator();
    if let Some(place) = tokens.array_windows().position(is_option).filter(|place| !tokens[*place].is(",")) {
        tokens.insert(place + 1, tokens[place + 1].replaced(Kind::Sign, ","));
    }
}

fn is_taken(word: &str, context: &ParseContext) -> bool {
    context.lexicon.names.contains(word) || context.remarks.predates(2)
}

/// Whether there is nothing to clear away. Long input is mostly output pasted back, which is like this.
fn is_clear(code: &str, context: &ParseContext) -> bool {
    // A system may have conditions and labels beside its equations, and those need a comma or a bracket.
    let signs: &[u8] = if context.sets_system() { b" \n+-*/^_'=" } else { b" \n+-*/^_'=.,()[]" };
    code.bytes().all(|c| c.is_ascii_alphanumeric() || signs.contains(&c))
        && (!context.sets_system() || code.matches('=').count() < 2)
        && context.command != "balance"
        && !code.contains("[/")
        && !LATER_OPTIONS.iter().any(|word| is_taken(word, context) && code.contains(word))
}

/// Forums and wikis put a formula between tags, which become dollars of the same length.
fn untagged(code: &str) -> String {
    const TAGS: [&str; 8] = ["[tex]", "[/tex]", "[itex]", "[/itex]", "[math]", "[/math]", "<math>", "</math>"];
    TAGS.iter().fold(code.to_owned(), |code, tag| code.replace(tag, &"$".repeat(tag.len())))
}

/// Text from a program's string or from Markdown may have every backslash twice. Blanks keep the places as they were.
fn undoubled(code: &str, context: &ParseContext) -> String {
    let runs = || code.split(|c: char| c != '\\').filter(|run| !run.is_empty());
    let is_macro = |rest: &str| refusals::is_standard_word(super::help::first_word(rest));
    if runs().any(|run| run.len() % 2 == 1) || !code.split("\\\\").skip(1).any(is_macro) {
        return code.to_owned();
    }
    context.remarks.note("Each doubled backslash is read as one.".into());
    code.replace("\\\\\\\\", "  \0\0").replace("\\\\", " \0").replace('\0', "\\")
}
