//! Reads one `fstructure(...)` term.

use ambigram_engine::packed::facts::{Fact, Packed, Raw, Term};

use super::DISTRIBUTED;
use super::syntax::{Scanner, Spelt};
use crate::format::document::{Content, Document, Fault, Heading};
use crate::format::names::Declared;

/// Reads the next argument, a list, and gives `element` each term with the byte where it starts.
fn section(
    scanner: &mut Scanner<'_>,
    name: &str,
    mut element: impl FnMut(Raw, usize) -> Result<(), String>,
) -> Result<(), Fault> {
    let expected = format!("the list of {name}");
    scanner.expect(",", &format!("`,` and {expected}"))?;
    scanner.expect("[", &expected)?;
    scanner.sequence("]", |scanner| {
        let start = scanner.skip();
        element(scanner.term(0)?, start).map_err(|cause| Fault::at(scanner.text, start, cause))
    })
}

fn parts(term: &Raw) -> (&str, &[Raw]) {
    if let Raw::Compound(name, parts) = term { (name, parts) } else { ("", &[]) }
}

fn wrong<T>(expected: &str, found: &Raw) -> Result<T, String> {
    Err(format!("expected {expected}, but found `{}`", Spelt(found).to_string().chars().take(60).collect::<String>()))
}

pub fn read(text: &str) -> Result<Document, Fault> {
    let (scanner, mut heading) = (&mut Scanner { text, at: 0 }, Heading::default());
    scanner.expect("fstructure", "`fstructure(`")?;
    scanner.expect("(", "`(`")?;
    heading.sentence = match scanner.term(0)? {
        Raw::Atom(sentence) | Raw::Number(sentence) => Some(sentence).filter(|sentence| !sentence.is_empty()),
        Raw::Variable(_) => None,
        other => wrong("the sentence in quotes", &other)?,
    };
    let mut packed = Packed::default();
    section(scanner, "properties", |term, _| {
        match parts(&term) {
            (DISTRIBUTED, [Raw::List(names)]) => {
                packed.distributed = names.iter().map(name).collect::<Result<_, _>>()?
            }
            _ => heading.properties.push(term),
        }
        Ok(())
    })?;
    let declared = choices(scanner, &mut packed)?;
    let mut obscurity = None;
    for (list, is_about_tree) in [("constraints", false), ("c-structure facts", true)] {
        section(scanner, list, |term, _| {
            let ("cf", [context, stated]) = parts(&term) else { return wrong("`cf(Context, Fact)`", &term) };
            let fact = fact(stated)?.unwrap_or_else(|| Fact::Other { term: stated.clone(), is_about_tree });
            if matches!(fact, Fact::Other { is_about_tree: false, .. }) {
                obscurity.get_or_insert_with(|| format!("the constraint `{}` has no known meaning", Spelt(stated)));
            }
            packed.facts.push((declared.context(context)?, fact));
            Ok(())
        })?;
    }
    scanner.expect(")", "`)` after the six arguments of `fstructure`")?;
    scanner.accept(".");
    if scanner.skip() < text.len() {
        return Err(Fault::expected(text, scanner.at, "a full stop"));
    }
    Ok(Document { heading, content: Content::Packed { packed, names: declared.names, obscurity } })
}

/// Reads the choices and the equivalences, which may refer to one another in any order.
fn choices(scanner: &mut Scanner<'_>, packed: &mut Packed) -> Result<Declared, Fault> {
    let (mut declared, mut statements) = (Declared::default(), Vec::new());
    let variable =
        |term: &Raw| if let Raw::Variable(name) = term { Ok(name.clone()) } else { wrong("a name such as A1", term) };
    section(scanner, "choices", |term, at| {
        let ("choice", [Raw::List(names), _]) = parts(&term) else { return wrong("`choice([A1,A2], Context)`", &term) };
        declared.choice(names.iter().map(variable).collect::<Result<_, _>>()?)?;
        statements.push((term, at));
        Ok(())
    })?;
    section(scanner, "equivalences", |term, at| {
        match parts(&term) {
            ("define", [name, _]) => declared.definition(&variable(name)?)?,
            ("select", [_, Raw::Number(truth)]) if truth == "1" => {}
            _ => return wrong("`define(Name, Context)` or `select(Alternative, 1)`", &term),
        }
        statements.push((term, at));
        Ok(())
    })?;
    for (term, at) in statements {
        let outcome = match parts(&term) {
            ("choice", parts) => declared.add_choice(packed, &parts[1]),
            ("define", parts) => declared.context(&parts[1]).map(|context| packed.definitions.push(context)),
            (_, parts) => variable(&parts[0]).and_then(|name| declared.select(&name, &mut packed.choices)),
        };
        outcome.map_err(|cause| Fault::at(scanner.text, at, cause))?;
    }
    Ok(declared)
}

fn number(term: &Raw) -> Result<u32, String> {
    match term {
        Raw::Number(spelling) if let Ok(number) = spelling.parse() => Ok(number),
        _ => wrong("a whole number from 0 to 4294967295", term),
    }
}

fn name(term: &Raw) -> Result<String, String> {
    if let Raw::Atom(name) | Raw::Number(name) = term { Ok(name.clone()) } else { wrong("a name in quotes", term) }
}

fn value(term: &Raw) -> Result<Term, String> {
    match (term, parts(term)) {
        (Raw::Atom(name) | Raw::Number(name), _) => Ok(Term::Atom(name.clone())),
        (_, ("var", [variable])) => number(variable).map(Term::Variable),
        (_, ("semform", [function, id, Raw::List(thematic), Raw::List(nonthematic)])) => {
            let parts = [function].into_iter().chain(thematic).chain(nonthematic).map(value);
            Ok(Term::Form { id: number(id)?, parts: parts.collect::<Result<_, _>>()?, thematic: thematic.len() })
        }
        _ => wrong("a symbol in quotes, `var(N)` or `semform(Name, Id, [Arguments], [Nonthematic])`", term),
    }
}

/// It is `None` for a fact of an unknown name.
fn fact(term: &Raw) -> Result<Option<Fact>, String> {
    let part =
        |term: &Raw| if matches!(term, Raw::Atom(name) if name == "-") { Ok(None) } else { number(term).map(Some) };
    Ok(Some(match parts(term) {
        ("eq", [left, right]) => match (parts(left), parts(right), left, right) {
            (("attr" | "proj", [owner, attribute]), _, _, own) | (_, ("attr" | "proj", [owner, attribute]), own, _) => {
                Fact::Attribute { owner: value(owner)?, name: name(attribute)?, value: value(own)? }
            }
            _ if left == right => Fact::Exists(value(left)?),
            _ => Fact::Equal(value(left)?, value(right)?),
        },
        ("in_set", [member, set]) => Fact::Member { member: value(member)?, set: value(set)? },
        ("same_members", [left, right]) => Fact::SameMembers(value(left)?, value(right)?),
        ("subsume", [general, specific]) => Fact::Subsumes { general: value(general)?, specific: value(specific)? },
        ("scopes", [wide, narrow]) => Fact::Outscopes { wide: value(wide)?, narrow: value(narrow)? },
        ("surface_scope", [member, set, Raw::Atom(wider)]) if wider == "earlier" || wider == "later" => {
            Fact::Ordered { member: value(member)?, set: value(set)?, is_earlier_wider: wider == "earlier" }
        }
        ("subtree", [node, category, left, right]) => {
            Fact::Subtree { node: number(node)?, category: name(category)?, left: part(left)?, right: part(right)? }
        }
        ("terminal", [node, form, Raw::List(tokens)]) => {
            let tokens = tokens.iter().map(number).collect::<Result<_, _>>()?;
            Fact::Terminal { node: number(node)?, form: name(form)?, tokens }
        }
        ("surfaceform", [token, form, from, to]) => {
            Fact::Token { token: number(token)?, form: name(form)?, from: number(from)?, to: number(to)? }
        }
        ("phi", [node, own]) => Fact::Phi { node: number(node)?, value: value(own)? },
        ("cproj", [node, own]) => Fact::Node { node: number(node)?, value: value(own)? },
        (name @ ("eq" | "in_set" | "subsume" | "scopes" | "phi" | "cproj"), _) => {
            return wrong(&format!("two arguments for `{name}`"), term);
        }
        ("subtree", _) => return wrong("`subtree(Node, Category, Left, Right)`", term),
        ("terminal", _) => return wrong("`terminal(Node, Form, [Tokens])`", term),
        _ => return Ok(None),
    }))
}
