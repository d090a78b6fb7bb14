//! Writes one `fstructure(...)` term, laid out as XLE lays it out.

use std::fmt::{self, Display, Formatter, Write};

use ambigram_engine::packed::facts::{Context, Fact, Packed, Raw, Term};

use super::DISTRIBUTED;
use super::syntax::{Quoted, Spelt, listed};
use crate::format::document::{Heading, property};
use crate::format::names::Names;

fn section<T>(
    text: &mut String,
    title: &str,
    items: impl IntoIterator<Item = T>,
    item: impl Fn(&T, &mut Formatter<'_>) -> fmt::Result,
) {
    text.extend([",\n\t% ", title, ":\n\t[\n\t"]);
    for (at, each) in items.into_iter().enumerate() {
        _ = write!(text, "{}{}", if at == 0 { "" } else { ",\n\t" }, fmt::from_fn(|f| item(&each, f)));
    }
    text.push_str("\n\t]");
}

/// The heading's own properties, and those that stand for the rest of what is known.
fn properties(heading: &Heading, packed: &Packed) -> Vec<Raw> {
    let statistics = heading.counts.as_ref().map(|[optimal, unoptimal]| match unoptimal.as_str() {
        "0" => format!("{optimal} solutions"),
        _ => format!("{optimal}+{unoptimal} solutions"),
    });
    let sentence = heading.phrase().map(String::from).filter(|_| heading.properties.is_empty());
    let implied =
        [("markup_free_sentence", sentence), ("statistics", statistics), ("rootcategory", heading.category.clone())];
    let implied = implied.into_iter().filter(|(name, _)| heading.property(name).is_none());
    let mut properties = heading.properties.clone();
    properties.extend(implied.filter_map(|(name, value)| Some(property(name, value?))));
    if !packed.distributed.is_empty() {
        let names = packed.distributed.iter().cloned().map(Raw::Atom).collect();
        properties.push(Raw::Compound(DISTRIBUTED.into(), vec![Raw::List(names)]));
    }
    properties
}

pub fn write(heading: &Heading, packed: &Packed, names: &Names, text: &mut String) {
    _ = write!(text, "% -*- coding: utf-8 -*-\n\nfstructure({}", Quoted(heading.phrase().unwrap_or("")));
    section(text, "Properties", properties(heading, packed), |property, f| match property {
        Raw::Compound(name, values) => {
            write!(f, "{}({})", Quoted(name), listed(values, |value, f| Spelt(value).fmt(f)))
        }
        other => Spelt(other).fmt(f),
    });
    let choices = || packed.choices.iter().zip(&names.alternatives);
    section(text, "Choices", choices(), |(choice, alternatives), f| {
        write!(f, "choice([{}], {})", alternatives.join(","), Named(&choice.context, names))
    });
    let defined = names.definitions.iter().zip(&packed.definitions).map(|(name, context)| ("define", name, context));
    let selected = choices().filter_map(|(choice, names)| Some(("select", &names[choice.selected?], &Context::True)));
    section(text, "Equivalences", defined.chain(selected), |(verb, name, context), f| {
        write!(f, "{verb}({name}, {})", Named(context, names))
    });
    for (title, is_about_tree) in [("Constraints", false), ("C-Structure", true)] {
        let facts = packed.facts.iter().filter(|(_, fact)| fact.is_about_tree() == is_about_tree);
        section(text, title, facts, |(context, own), f| {
            write!(f, "cf({},{})", Named(context, names), fmt::from_fn(|f| fact(own, f)))
        });
    }
    text.push_str(").\n\n");
}

struct Named<'a>(&'a Context, &'a Names);

impl Display for Named<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Named(context, names) = *self;
        let all = |parts| listed(parts, |part: &Context, f| Named(part, names).fmt(f));
        match context {
            Context::True => f.write_str("1"),
            Context::And(parts) if parts.is_empty() => f.write_str("1"),
            Context::Or(parts) if parts.is_empty() => f.write_str("0"),
            Context::Alternative(choice, alternative) => f.write_str(&names.alternatives[*choice][*alternative]),
            Context::Defined(at) => f.write_str(&names.definitions[*at]),
            Context::Or(parts) => write!(f, "or({})", all(parts)),
            Context::And(parts) => write!(f, "and({})", all(parts)),
            Context::Not(part) => write!(f, "not({})", Named(part, names)),
        }
    }
}

struct Value<'a>(&'a Term);

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let all = |parts| listed(parts, |part: &Term, f| Value(part).fmt(f));
        match self.0 {
            Term::Variable(number) => write!(f, "var({number})"),
            Term::Atom(name) => Quoted(name).fmt(f),
            Term::Form { id, parts, thematic } => {
                let (thematic, nonthematic) = parts[1..].split_at(*thematic);
                write!(f, "semform({},{id},[{}],[{}])", Value(&parts[0]), all(thematic), all(nonthematic))
            }
        }
    }
}

fn fact(fact: &Fact, f: &mut Formatter<'_>) -> fmt::Result {
    let part =
        |node: Option<u32>| fmt::from_fn(move |f| if let Some(node) = node { node.fmt(f) } else { f.write_str("-") });
    match fact {
        Fact::Attribute { owner, name, value } => {
            let kind = if name.ends_with("::") { "proj" } else { "attr" };
            write!(f, "eq({kind}({},{}),{})", Value(owner), Quoted(name), Value(value))
        }
        Fact::Equal(a, b) => write!(f, "eq({},{})", Value(a), Value(b)),
        Fact::Exists(value) => write!(f, "eq({0},{0})", Value(value)),
        Fact::Member { member, set } => write!(f, "in_set({},{})", Value(member), Value(set)),
        Fact::SameMembers(a, b) => write!(f, "same_members({},{})", Value(a), Value(b)),
        Fact::Subsumes { general, specific } => write!(f, "subsume({},{})", Value(general), Value(specific)),
        Fact::Outscopes { wide, narrow } => write!(f, "scopes({},{})", Value(wide), Value(narrow)),
        Fact::Ordered { member, set, is_earlier_wider } => {
            let wider = if *is_earlier_wider { "earlier" } else { "later" };
            write!(f, "surface_scope({},{},'{wider}')", Value(member), Value(set))
        }
        Fact::Subtree { node, category, left, right } => {
            write!(f, "subtree({node},{},{},{})", Quoted(category), part(*left), part(*right))
        }
        Fact::Terminal { node, form, tokens } => {
            write!(f, "terminal({node},{},[{}])", Quoted(form), listed(tokens, Display::fmt))
        }
        Fact::Token { token, form, from, to } => write!(f, "surfaceform({token},{},{from},{to})", Quoted(form)),
        Fact::Phi { node, value } => write!(f, "phi({node},{})", Value(value)),
        Fact::Node { node, value } => write!(f, "cproj({node},{})", Value(value)),
        Fact::Other { term, .. } => Spelt(term).fmt(f),
    }
}
