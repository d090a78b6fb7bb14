//! Prints a grammar in XLE's notation.

use std::fmt::{Display, Formatter, Result};

use crate::syntax::*;

fn join<T: Display>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

/// A designator as the beginning of a longer path.
fn opening(designator: &Designator) -> String {
    match designator {
        Designator::Attribute(start, name) if !name.ends_with("::") => format!("{} {name}", opening(start)),
        Designator::Variable(owner, name) => format!("{} {name}", opening(owner)),
        Designator::OutsideIn(start, route @ Route::Step(name, _)) if *name != "$" => {
            format!("{} {{{route}}}", opening(start))
        }
        Designator::OutsideIn(start, route) => format!("{} {route}", opening(start)),
        _ => designator.to_string(),
    }
}

impl Display for Designator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        use Designator::*;
        match self {
            Up => write!(f, "^"),
            Down => write!(f, "!"),
            Node => write!(f, "*"),
            Mother => write!(f, "M*"),
            Owner => write!(f, "<-"),
            Owned => write!(f, "->"),
            Stem => write!(f, "%stem"),
            Local(name) => write!(f, "%{name}"),
            Atom(name) => write!(f, "{name}"),
            Instance(name) => write!(f, "{name}_"),
            Closed(members) => write!(f, "{{{}}}", join(members, " ")),
            Listed(members) => write!(f, "{{{}}}", join(members, " ")),
            Restricted(whole, less) => write!(f, "{whole}\\{}", join(less, "\\")),
            Form(function, thematic, others) if thematic.is_empty() && others.is_empty() => write!(f, "'{function}'"),
            Form(function, thematic, others) => write!(f, "'{function}<{}>{}'", join(thematic, " "), join(others, " ")),
            Attribute(start, name) if name.ends_with("::") => write!(f, "{name}{start}"),
            Attribute(..) | Variable(..) | OutsideIn(..) => write!(f, "({})", opening(self)),
            InsideOut(start, route) => write!(f, "({route} {start})"),
        }
    }
}

impl Display for Route {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let grouped = |body: &Route| match body {
            Route::Step(_, None) | Route::Union(_) => body.to_string(),
            _ => format!("[{body}]"),
        };
        match self {
            Route::Step(name, None) => write!(f, "{name}"),
            Route::Step(name, Some(off_path)) => write!(f, "{name}: {off_path};"),
            Route::Sequence(parts) => write!(f, "{}", join(parts, " ")),
            Route::Union(parts) => write!(f, "{{{}}}", join(parts, " | ")),
            Route::Optional(body) => write!(f, "{{{body} | e}}"),
            Route::Star(body) => write!(f, "{}*", grouped(body)),
            Route::Plus(body) => write!(f, "{}+", grouped(body)),
        }
    }
}

fn sign(relation: Relation) -> Name {
    match relation {
        Relation::Equals => "=",
        Relation::MustEqual => "=c",
        Relation::In => "$",
        Relation::MustBeIn => "$c",
        Relation::InAboveLater => "$<h>s",
        Relation::InBelowLater => "$<h<s",
        Relation::Subsumes => "<<",
        Relation::HeadPrecedes => "<h",
        Relation::Outscopes => ">s",
        Relation::Begins => "x",
        Relation::Rewrites => "-->",
    }
}

impl Display for Schema {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        use Schema::*;
        match self {
            All(parts) if parts.is_empty() => write!(f, "TRUE"),
            All(parts) => write!(f, "{}", join(parts, " ")),
            Any(parts) => write!(f, "{{ {} }}", join(parts, " | ")),
            Optional(part) => write!(f, "{{ {part} }}"),
            Not(part) => match &**part {
                Relate(left, relation @ (Relation::Equals | Relation::In), right) => {
                    write!(f, "{left} ~{} {right}", sign(*relation))
                }
                Exists(designator) => write!(f, "~{designator}"),
                _ => write!(f, "~[{part}]"),
            },
            Relate(left, Relation::Begins, right) => write!(f, "@(CONCAT {left} {} {right})", sign(Relation::Begins)),
            Relate(left, relation, right) => write!(f, "{left} {} {right}", sign(*relation)),
            Exists(designator) => write!(f, "{designator}"),
            Category(designator, categories) => write!(f, "@(CAT {designator} {{{}}})", join(categories, " ")),
            Complete(designator) => write!(f, "@(COMPLETE {designator})"),
            Restrict(sides) => {
                let [left, right] = sides.clone().map(|(whole, less)| Designator::Restricted(whole.into(), less));
                write!(f, "{left} = {right}")
            }
            Mark(mark, node) => write!(f, "{mark} $ o::{node}"),
            VariableMark(mark) => write!(f, "{mark} $ o::*"),
            Relative(mothers, relative) => write!(f, "(* {}{relative})", "MOTHER ".repeat(*mothers)),
            Heavier(mothers, weight) => write!(f, "(* {}WEIGHT) > {weight}", "MOTHER ".repeat(*mothers)),
            Call(template, designator, schema) => write!(f, "@({template} {designator} [{schema}])"),
            Parameter => write!(f, "_S"),
            Occurrence(_) => Ok(()),
        }
    }
}

impl Display for Predicate {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        use Predicate::*;
        match self {
            Term(category, schemata) if schemata.is_empty() => write!(f, "{category}"),
            Term(category, schemata) => write!(f, "{category}: {};", join(schemata, " ")),
            Sequence(parts) => write!(f, "{}", join(parts, " ")),
            Union(parts) => write!(f, "{{ {} }}", join(parts, "\n      | ")),
            Repeat(body, 0, Some(1)) => write!(f, "({body})"),
            Repeat(body, 0, None) => write!(f, "[{body}]*"),
            Repeat(body, 1, None) => write!(f, "[{body}]+"),
            Repeat(body, min, None) => write!(f, "[{body}]#{min}#*"),
            Repeat(body, min, Some(max)) if min == max => write!(f, "[{body}]#{min}"),
            Repeat(body, min, Some(max)) => write!(f, "[{body}]#{min}#{max}"),
            Binary(operator, parts) => {
                let sign = match operator {
                    Operator::Intersection => "&",
                    Operator::Difference => "-",
                    Operator::Ignore => "/",
                    Operator::Shuffle => ",",
                    Operator::Precedes => "<",
                    Operator::Follows => ">",
                };
                write!(f, "[[{}] {sign} [{}]]", parts[0], parts[1])
            }
            Complement(body) => write!(f, "[~[{body}]]"),
            TermComplement(body) => write!(f, "[\\[{body}]]"),
            Call(name, argument) => write!(f, "@({name} [{argument}])"),
            NonEmpty(body) => write!(f, "[[{body}] - e]"),
        }
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let subentry = |Subentry { operator, category, schema }: &Subentry| match *schema == TRUE {
            true => format!("{operator}{category} *"),
            false => format!("{operator}{category} * {schema}"),
        };
        let disposition = match self.subentries.iter().any(|subentry| !subentry.operator.is_empty()) {
            true if self.keeps_others => "; ETC",
            true => "; ONLY",
            false => "",
        };
        write!(f, "{} {}{disposition}.", self.headword, join(self.subentries.iter().map(subentry), ";\n   "))
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "RANDOM TEST CONFIG (1.0)\nROOTCAT S. RULES (RANDOM TEST). TEMPLATES (RANDOM TEST).")?;
        writeln!(f, "LEXENTRIES (FIRST TEST) (SECOND TEST).")?;
        self.reparse.iter().try_for_each(|category| writeln!(f, "REPARSECAT {category}."))?;
        if self.allows_empty_nodes {
            writeln!(f, "PARAMETERS (ALLOWEMPTYNODES TRUE).")?;
        }
        for (field, attributes) in [
            ("GOVERNABLERELATIONS", &self.governable),
            ("SEMANTICFUNCTIONS", &self.semantic),
            ("NONDISTRIBUTIVES", &self.nondistributive),
        ] {
            // An empty list would bring in the default one.
            writeln!(f, "{field} {}.", if attributes.is_empty() { "UNUSED".into() } else { join(attributes, " ") })?;
        }
        let rank = |rank: &Vec<Name>| if rank.len() == 1 { rank[0].into() } else { format!("({})", join(rank, " ")) };
        writeln!(f, "OPTIMALITYORDER {}.\n----\nRANDOM TEST RULES (1.0)", join(self.order.iter().map(rank), " "))?;
        for Rule { kind, name, body } in &self.rules {
            match kind {
                Definition::Rule => writeln!(f, "{name} --> {body}.")?,
                Definition::Metacategory => writeln!(f, "{name} = {body}.")?,
                Definition::Metarule => writeln!(f, "{name}(_CAT _BASECAT _RHS) = {body}.")?,
                Definition::Edit(sign) => writeln!(f, "{sign}{name} --> {body}.")?,
                Definition::Macro => writeln!(f, "{name}(_R) = {body}.")?,
            }
        }
        writeln!(f, "----\nRANDOM TEST TEMPLATES (1.0)")?;
        self.templates.iter().try_for_each(|(name, body)| writeln!(f, "{name}(_D _S) = {body}."))?;
        for (version, entries) in ["FIRST", "SECOND"].iter().zip(&self.lexicons) {
            writeln!(f, "----\n{version} TEST LEXICON (1.0)")?;
            entries.iter().try_for_each(|entry| writeln!(f, "{entry}"))?;
        }
        writeln!(f, "----")
    }
}
