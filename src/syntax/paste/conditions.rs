//! What stands beside the equations of a display: domains, initial and boundary conditions, numbers and remarks.

use itertools::Itertools;

use super::parts::{Break, Part, is_number, is_relation};
use super::tokens::{Gap, Kind, Token, any_holds, any_pair, extent};
use crate::algebra::Symbol;
use crate::syntax::builtins::is_built_in;
use crate::syntax::fault::{Fault, Parsed};
use crate::syntax::lexicon::ParseContext;
use crate::syntax::subscript::INDICES;

/// After these words comes a place, not an equation.
const PLACING: [&str; 8] = ["in", "on", "for", "at", "as", "all", "if", "when"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Equation,
    Domain,
    /// A domain at whose edge or start the equation before it holds.
    Boundary,
    Condition,
    /// `g = const`.
    Constancy,
    Remark,
}

/// Whether the tokens hold a derivative. The `\partial` of `\partial\Omega` is none.
fn differentiates(tokens: &[Token], context: &ParseContext) -> bool {
    let is_mark = |token: &Token| {
        token.is_derivative(context)
            || token.is_any(&["\\partial", "\\nabla", "\\dd", "\\Delta", "'", "div"])
            || is_dot(token)
    };
    !is_boundary(tokens) && any_holds(tokens, &is_mark)
}

/// Whether the tokens hold a derivative in t.
fn is_evolving(tokens: &[Token]) -> bool {
    any_pair(tokens, |sign, by| sign.is("\\partial") && by.is("t")) || any_holds(tokens, &is_time_mark)
}

fn is_dot(token: &Token) -> bool {
    token.is_any(&["\\dot", "\\ddot", "\\dddot"])
}

/// A dot, or a subscript with a `t`.
fn is_time_mark(token: &Token) -> bool {
    is_dot(token) || token.kind == Kind::Subscript && token.holds(&|by| by.kind == Kind::Word && by.text.contains('t'))
}

fn is_boundary(tokens: &[Token]) -> bool {
    let is_region = |token: &Token| token.is_any(&["\\Omega", "D", "\\mathcal"]);
    let has_edge = !any_holds(tokens, &|token| token.is("\\frac"))
        && any_pair(tokens, |sign, next| sign.is("\\partial") && is_region(next));
    !tokens.iter().any(Token::is_equals) && (has_edge || tokens.iter().any(|token| token.is("\\Gamma")))
}

/// Whether a bracket is a point with a fixed coordinate, such as `(x, 0)`, `(L, t)` or `(0)`.
fn is_fixed_point(bracket: &Token, context: &ParseContext) -> bool {
    let items = bracket.inner.split(|token| token.is_any(&[",", ";"])).collect_vec();
    let is_variable = |item: &&[Token]| match item {
        [only] => only
            .name()
            .is_some_and(|name| context.is_axis(&name) || ["r", "theta", "xi", "tau", "eta"].contains(&&*name)),
        [font, _] => font.is("\\vec"),
        _ => false,
    };
    let is_moving = |item: &&[Token]| {
        item.len() > 1 && item.iter().any(Token::is_sign) && item.iter().any(|token| context.is_axis(&token.text))
    };
    let is_macro = |token: &Token| token.kind == Kind::Macro && token.name().is_none() && !token.is("\\infty");
    let is_operator = |item: &&[Token]| matches!(item, [only] if is_macro(only));
    let is_unknown = |item: &&[Token]| item.iter().any(|token| token.is_any(&["u", "v", "w"]));
    let is_fixed = |item: &&[Token]| !is_variable(item) && !is_moving(item) && !is_operator(item) && !is_unknown(item);
    let has_number = any_holds(&bracket.inner, &|token| token.kind == Kind::Number);
    (bracket.opens("(") || bracket.opens("[") && !context.is_latex())
        && match items[..] {
            [[only]] => only.kind == Kind::Number,
            [[time, lowered]] => time.is("t") && lowered.kind == Kind::Subscript,
            [_] => false,
            _ => items.iter().any(is_fixed) && (has_number || items.iter().any(is_variable)),
        }
}

/// Whether the left side takes something at a fixed point: `u(x, 0)`, `u_x(L, t)`, `u|_{t=0}`, `\lim u`.
fn is_evaluation(left: &[Token], context: &ParseContext) -> bool {
    let is_applied =
        |pair: &[Token]| !pair[0].is_operator() && !is_built_in(&pair[0].text) && is_fixed_point(&pair[1], context);
    let is_restricted =
        |token: &Token| token.kind == Kind::Subscript && (token.holds(&Token::is_equals) || is_boundary(&token.inner));
    // In `u_t + K(x, u) u_x` the bracket holds the arguments of a coefficient.
    let ends_applied = |tokens: &[Token]| tokens.windows(2).last().is_some_and(is_applied);
    let is_fixed = |term: &[Token]| {
        ends_applied(term)
            || term.iter().any(|token| is_restricted(token) || token.opens("{") && ends_applied(&token.inner))
    };
    let terms = left.split(Token::is_sign).filter(|term| !term.is_empty()).collect_vec();
    left.iter().any(|token| token.is("\\lim")) || !terms.is_empty() && terms.into_iter().all(is_fixed)
}

fn says_constant(word: &Token) -> bool {
    ["const", "constant", "cst", "cte"].contains(&word.text.to_lowercase().trim_end_matches([' ', '.']))
}

/// The start of `n = 1, 2, ...`.
fn is_range_of_sites(tokens: &[Token], context: &ParseContext) -> bool {
    let is_index = |letter: &Token| {
        let (lowered, is_shift) =
            (format!("_{{{}", letter.text), |rest: &str| rest.trim_start().starts_with(['+', '-']));
        letter.is("n") || context.remarks.text().split(&lowered).skip(1).any(is_shift)
    };
    context.sets_sites() && matches!(tokens, [index, equals, ..] if equals.is_equals() && is_index(index))
}

/// The role that a part has by itself. `is_placed` says that a word such as "in" comes before it.
fn role(part: &Part, is_placed: bool, context: &ParseContext) -> Role {
    let tokens = &part.tokens[..];
    let (left, right) = tokens.split_at(tokens.iter().position(Token::is_equals).unwrap_or(tokens.len()));
    let is_point =
        |token: &Token| token.is_any(&["x", "y", "z", "t", "r"]) && (context.command == "pde" || token.is("t"));
    let is_constant =
        |token: &Token| token.kind == Kind::Number || token.is_operator() || token.is_any(&["\\pm", "\\mp"]);
    let has_derivative = differentiates(tokens, context);
    // `K(x, p) = p_t` holds everywhere.
    let is_general = any_holds(right, &|token| token.is_derivative(context) || token.is("\\partial"))
        && !any_holds(right, &|token| is_fixed_point(token, context) || token.is("|"))
        && !left.last().is_some_and(|point| point.holds(&|item| item.kind == Kind::Number));
    let is_evaluated = part.has_relation && is_evaluation(left.split(is_relation).next().unwrap_or(left), context);
    let is_lowered = |token: &Token, end: &str| token.kind == Kind::Subscript && token.holds(&|part| part.is(end));
    let is_sign_choice = |value: &[Token]| value.iter().any(|sign| sign.is("\\pm")) && value.iter().all(is_constant);
    // `u(x + L, t) = u(x, t)`.
    let is_plain_point = |point: &Token| point.inner.iter().all(|item| item.is_any(&["x", "y", "z", "t", ","]));
    let is_period = |shifted: &Token, point: &Token| {
        shifted.opens("(") && shifted.inner.iter().any(Token::is_sign) && is_plain_point(point) && !has_derivative
    };
    let is_named = left.first().is_some_and(|name| name.name().is_some()) && !has_derivative;
    match (left, right) {
        ([only], []) if only.kind == Kind::Prose || is_number(only) => Role::Remark,
        ([_], [_, word, ..]) if is_named && says_constant(word) => Role::Constancy,
        ([name, shifted], [_, again, point]) if name.text == again.text && is_period(shifted, point) => Role::Condition,
        _ if is_range_of_sites(tokens, context) => Role::Domain,
        _ if is_boundary(tokens) => Role::Boundary,
        ([point], [_, ..]) if is_point(point) && !has_derivative && context.is_latex() => Role::Boundary,
        _ if is_evaluated && !is_general => Role::Condition,
        _ if left.iter().any(is_relation) && !has_derivative => Role::Domain,
        _ if is_placed && !(part.has_equals && has_derivative) => Role::Domain,
        ([_, last], [_, ..]) if context.sets_sites() && is_lowered(last, "N") => Role::Condition,
        _ if !context.is_latex() => Role::Equation,
        ([_, last], [_, ..]) if is_named && is_lowered(last, "0") => Role::Condition,
        ([_], [_, value @ ..]) if is_named && is_sign_choice(value) => Role::Remark,
        // `\Omega \times [0, T]`.
        ([region, times, ..], [])
            if times.is("\\times") && !has_derivative && (region.is("\\Omega") || region.is_bracket()) =>
        {
            Role::Domain
        }
        ([only], []) if only.kind == Kind::Name && !is_built_in(&only.text) => Role::Remark,
        ([only], []) if only.opens("(") && !has_derivative && !only.holds(&Token::is_operator) => Role::Remark,
        ([only], []) if only.is_bracket() && only.inner.iter().any(is_relation) => Role::Domain,
        _ => Role::Equation,
    }
}

fn roles(parts: &[Part], context: &ParseContext) -> Vec<Role> {
    let (mut roles, mut is_placed, mut is_first) = (Vec::<Role>::new(), false, false);
    for part in parts {
        is_placed &= part.after != Break::Row;
        // After "in \Omega," another equation may follow.
        let role = role(part, is_placed && (is_first || !part.has_equals), context);
        // `\forall x, t`.
        let is_listed =
            roles.last() == Some(&Role::Domain) && matches!(&part.tokens[..], [only] if context.is_axis(&only.text));
        let role = if is_listed { Role::Domain } else { role };
        if let [Token { kind: Kind::Prose, text, .. }] = &part.tokens[..] {
            is_placed = text.split(' ').any(|word| PLACING.contains(&word));
        }
        is_placed = is_placed && role != Role::Equation || is_range_of_sites(&part.tokens, context);
        is_first = role == Role::Remark;
        roles.push(role);
    }
    // What follows a part in its row can change its role: `x, y \in R` and `u = 0 \text{ on } \partial\Omega`.
    let mut later = Role::Remark;
    for (part, role) in parts.iter().zip(&mut roles).rev() {
        let is_name = matches!(&part.tokens[..], [only] if only.name().is_some());
        match (*role, later) {
            (Role::Equation, Role::Domain | Role::Boundary | Role::Constancy) if is_name => *role = later,
            (Role::Equation, Role::Boundary) => (*role, later) = (Role::Condition, Role::Remark),
            (Role::Equation | Role::Condition, _) => later = Role::Remark,
            (Role::Domain, Role::Boundary) | (Role::Remark, _) => {}
            (given, _) => later = given,
        }
        if part.after == Break::Row {
            later = Role::Remark;
        }
    }
    roles
}

/// Drops the number of `u_t = u_xx (2.1)` or `(2.1) u_t = u_xx`. After a plain name it could be an argument, and stays.
fn drop_number(tokens: &mut Vec<Token>, context: &ParseContext) -> Parsed<()> {
    let (remarks, fate) = (context.remarks, "is left out, as the equation's number");
    if let [.., last, number] = &tokens[..]
        && is_number(number)
        && number.gap > Gap::None
        && (last.is("0") || last.kind == Kind::Subscript && !tokens[tokens.len().saturating_sub(3)].is("\\partial"))
    {
        remarks.note_on(&number.span, fate);
        tokens.pop();
    }
    let [label, next, ..] = &tokens[..] else { return Ok(()) };
    let is_apart = label.opens("(") && next.gap > Gap::None && !next.is_operator() && !next.is("^");
    if is_apart && is_number(label) && !label.inner[0].text.starts_with('0') && remarks.follows(3, &label.span) {
        remarks.note_on(&tokens.remove(0).span, fate);
    } else if is_apart && matches!(&label.inner[..], [word] if word.kind == Kind::Word && !context.is_known(&word.text))
    {
        remarks.doubt_on(&label.span, "may be the label of the equation; leave it out, or put a `*` after it")?;
    }
    Ok(())
}

/// One equation from `L u = u_t - u_xx = 0`, where the first member is a name for the second, or from `u_t = A = B`.
fn unchained(tokens: &mut Vec<Token>, context: &ParseContext) -> Parsed<()> {
    let is_sign = |token: &Token| token.is_equals() || token.is_any(&[":=", "\\equiv", "\\coloneqq"]);
    let signs = tokens.iter().positions(is_sign).collect_vec();
    if let [only @ 1] = signs[..] {
        tokens[only] = tokens[only].replaced(Kind::Sign, "=");
    }
    let [first, second, ..] = signs[..] else { return Ok(()) };
    let [front, middle, back] = [&tokens[..first], &tokens[first + 1..second], &tokens[second + 1..]];
    let is_zero = |member: &[Token]| member.iter().all(|token| token.is("0"));
    let is_timed = |member: &[Token]| any_holds(member, &|token| is_time_mark(token) || token.is("\\partial"));
    let is_name =
        !front.iter().any(Token::is_sign) && !differentiates(&front[..first.min(2)], context) && !is_timed(front);
    let names_left_side =
        context.is_latex() && is_name && tokens[second].is_equals() && is_timed(middle) && is_zero(back);
    let is_restated =
        context.is_latex() && tokens[first].is_equals() && is_evolving(front) && !is_evolving(&tokens[first..]);
    let has_zero = tokens[first + 1].is("0") || signs[1..].iter().any(|sign| is_zero(&tokens[sign + 1..]));
    if signs.len() == 2 && (first == 1 && tokens[first].is(":=") || names_left_side) {
        context.remarks.note_on(&extent(&tokens[..=first]), "is left out, as a name for what follows it");
        tokens.drain(..=first);
    } else if is_restated && !has_zero && (differentiates(middle, context) || !differentiates(back, context)) {
        context.remarks.note_on(&extent(&tokens[second..]), "is left out, as another form of the right side");
        tokens.truncate(second);
    } else {
        let problem = "makes a chain of equations; give one equation, or put a comma between two";
        return Err(Fault::at(&tokens[second].span, format!("this second `{}` {problem}", tokens[second].text)));
    }
    Ok(())
}

/// Refuses a display that would mean something else without the parts that are left out.
fn check_rest(parts: &[Part], roles: &[Role], context: &ParseContext) -> Parsed<()> {
    let with_role =
        |role: Role| parts.iter().zip(roles).filter(move |(_, given)| **given == role).map(|(part, _)| &part.tokens);
    if let Some(first) = parts.first().filter(|_| !roles.contains(&Role::Equation)) {
        let problem =
            "this holds no differential equation, only a domain, a remark, or a condition at a point or a boundary";
        return Err(Fault::at(&extent(&first.tokens), problem));
    }
    let may_be_time = |token: &Token| {
        token.kind != Kind::Macro && token.text.contains(['t', 'T']) || token.is("\\tau") || is_dot(token)
    };
    if let Some(moving) = with_role(Role::Condition).find(|tokens| is_evolving(tokens))
        && context.command == "pde"
        && context.lexicon.time.is_none_or(|time| time == "t")
        && !with_role(Role::Equation).any(|tokens| any_holds(tokens, &may_be_time))
    {
        let problem = "only a condition at a boundary evolves in time; free surfaces are not supported";
        return Err(Fault::at(&extent(moving), problem));
    }
    let constant = |tokens: &Vec<Token>| Some((Symbol::new(&tokens[0].name()?), extent(tokens)));
    context.remarks.constants.borrow_mut().extend(with_role(Role::Constancy).filter_map(constant));
    Ok(())
}

/// The letters that the display uses as variables, so that `u(s, t)` is no value at a fixed point.
fn variables(parts: &[Part], context: &ParseContext) -> Vec<String> {
    let mut found = Vec::new();
    match context.command {
        "lattice" => found.extend(INDICES.into_iter().chain(["l", "m"]).map(String::from)),
        "scheme" => found.extend(('a'..='z').map(String::from)),
        _ => {}
    }
    let mut lists = parts.iter().enumerate().map(|(place, part)| (place == 0, &part.tokens)).collect_vec();
    while let Some((is_first, list)) = lists.pop() {
        for (before, token) in list.iter().tuple_windows() {
            let is_point = token.inner.iter().all(|item| item.is(",") || item.name().is_some())
                && token.inner.iter().any(|item| item.is("t"));
            if before.is("\\partial") && token.kind == Kind::Subscript || is_first && token.is_bracket() && is_point {
                found.extend(token.inner.iter().filter_map(Token::name));
            }
        }
        lists.extend(list.iter().map(|token| (is_first, &token.inner)));
    }
    found
}

/// The parts that are equations. Each of the others gets a note.
pub fn equations(mut parts: Vec<Part>, context: &ParseContext) -> Parsed<Vec<Part>> {
    for Part { tokens, has_equals, .. } in parts.iter_mut().skip(1) {
        // `(p = 3)`.
        if let [only] = &tokens[..]
            && only.opens("(")
            && let [name, sign, _] = &only.inner[..]
            && sign.is("=")
            && !context.is_axis(&name.text)
        {
            (*tokens, *has_equals) = (tokens.remove(0).inner, true);
        }
        if matches!(&tokens[..], [name, _, again, _, sign, ..] if name.text == again.text && is_relation(sign)) {
            context.remarks.note_on(&extent(&tokens.split_off(4)), "is left out, as a domain");
        }
    }
    let mut lexicon = context.lexicon.clone();
    lexicon.axes.extend(variables(&parts, context).iter().map(|name| Symbol::new(name).name()));
    let roles = roles(&parts, &ParseContext { lexicon: &lexicon, ..*context });
    check_rest(&parts, &roles, context)?;
    let (mut equations, parts) = (Vec::new(), parts.into_iter().zip(roles).collect_vec());
    let is_same_aside = |(_, role): &(Part, Role), (next, next_role): &(Part, Role)| {
        next.after != Break::Row && ![role, next_role].contains(&&Role::Equation)
    };
    for aside in parts.chunk_by(is_same_aside) {
        let has = |wanted: Role| aside.iter().any(|(_, role)| *role == wanted);
        let what = match () {
            () if has(Role::Equation) => continue,
            () if has(Role::Condition) => "an initial or boundary condition",
            () if has(Role::Constancy) => "a remark on constants",
            () if has(Role::Domain) || has(Role::Boundary) => "a domain",
            () => "a label or a remark",
        };
        let span = extent(&aside[0].0.tokens).start..extent(&aside[aside.len() - 1].0.tokens).end;
        context.remarks.note_on(&span, &format!("is left out, as {what}"));
    }
    for (mut equation, _) in parts.into_iter().filter(|(_, role)| *role == Role::Equation) {
        drop_number(&mut equation.tokens, context)?;
        unchained(&mut equation.tokens, context)?;
        equations.push(equation);
    }
    Ok(equations)
}
