//! Why a sentence has no analysis, in words.

use ambigram_compiler::{Location, Origins};
use ambigram_engine::explain::{
    BadWord, ChangeKind, Evidence, Failure, Fault, NearMisses, NoTree, Piece, Reading, Repair, Transposition, excerpt,
};

use super::prose::{columns, draw_f_structure, draw_tree, listed, quote};
use crate::format::record::counted;

/// The tree of the nearest miss is drawn unasked if it has no more lines than this.
const SMALL_TREE: usize = 32;
/// The most categories that are named for one constituent or one place.
const CATEGORIES: usize = 12;

pub struct Writer<'a> {
    pub sentence: &'a str,
    pub origins: &'a Origins,
    /// Draw every miss, with its f-structure.
    pub is_full: bool,
}

/// The stage that failed, for the end of a line.
pub fn headline(failure: &Failure) -> &'static str {
    match failure.stage() {
        "unknown_word" => "a word is unknown",
        "tags" => "no sublexical rule accepts the tags of a word",
        "no_tree" => "the words make no tree",
        _ => "no tree has a well-formed f-structure",
    }
}

fn place(location: &Location) -> String {
    format!("{}:{}", location.file, location.line)
}

fn categories(names: &[String]) -> String {
    match names.len().checked_sub(CATEGORIES).filter(|&more| more > 1) {
        Some(more) => format!("{} or {more} others", names[..CATEGORIES].join(", ")),
        None => listed(names, "or"),
    }
}

/// What stops a sublexical rule in one reading.
fn obstacle(Reading { morphemes, accepted, expected, .. }: &Reading) -> String {
    let unlisted: Vec<&String> = morphemes.iter().filter(|(_, own)| own.is_empty()).map(|(text, _)| text).collect();
    let wanted = if expected.is_empty() { String::new() } else { format!("; expected {}", categories(expected)) };
    match (morphemes.get(*accepted), accepted.checked_sub(1)) {
        _ if unlisted.len() == 1 => format!("{} has no entry", unlisted[0]),
        _ if !unlisted.is_empty() => format!("{} have no entries", listed(&unlisted, "and")),
        (Some((text, own)), None) => format!("no rule begins with {text} ({})", categories(own)),
        (Some((text, own)), Some(last)) => {
            format!("{text} ({}) cannot follow {}{wanted}", categories(own), morphemes[last].0)
        }
        (None, _) => format!("the word ends too soon{wanted}"),
    }
}

fn write_repairs(repairs: &[Repair], text: &mut String) {
    let Some((best, others)) = repairs.split_first() else { return };
    text.push_str(&format!("\nIt would parse as “{}”\n\n", best.sentence));
    best.changes.iter().for_each(|change| text.push_str(&format!("  {}: {}\n", change.kind.name(), change.message)));
    text.extend((!others.is_empty()).then_some('\n'));
    others.iter().for_each(|other| text.push_str(&format!("Or as “{}”\n", other.sentence)));
}

impl Writer<'_> {
    pub fn write(&self, failure: &Failure, text: &mut String) {
        match failure {
            Failure::Words(words) => words.iter().for_each(|word| self.word(word, text)),
            Failure::NoTree(no_tree) => self.no_tree(no_tree, text),
            Failure::NoFStructure(misses) => self.misses(misses, text),
            _ => {}
        }
    }

    fn word(&self, BadWord { span, near, readings, .. }: &BadWord, text: &mut String) {
        let word = quote(self.sentence, span);
        if readings.is_empty() {
            let near: Vec<String> = near.iter().map(|other| format!("“{other}”")).collect();
            let advice =
                if near.is_empty() { String::new() } else { format!(" Did you mean {}?", listed(&near, "or")) };
            return text.push_str(&format!("\n{word} has no entry, and no analyser knows it.{advice}\n"));
        }
        text.push_str(&format!("\n{word} has {} in the morphology:\n", counted(readings.len(), "reading")));
        let row = |reading: &Reading| {
            let morphemes: Vec<&str> = reading.morphemes.iter().map(|(text, _)| text.as_str()).collect();
            vec![morphemes.join(" "), obstacle(reading)]
        };
        columns(&readings.iter().map(row).collect::<Vec<_>>(), "    ", text);
    }

    fn no_tree(&self, NoTree { category, pieces, reached, next, expected, repairs, .. }: &NoTree, text: &mut String) {
        write_repairs(repairs, text);
        let named =
            |piece: &Piece| format!("{} ({})", quote(self.sentence, &piece.span), categories(&piece.categories));
        let start = quote(self.sentence, &(0..*reached));
        let account = match (next, *reached) {
            (Some(next), 0) => format!("No {category} can begin with {}.", named(next)),
            (Some(next), _) => format!("{start} can begin {category}, but {} cannot come next.", named(next)),
            (None, 0) if self.sentence.trim().is_empty() => "There are no words.".into(),
            (None, 0) => return text.push_str("\nThe tokenizer makes no tokens of it.\n"),
            (None, _) => format!("{start} can begin {category}, but is not a whole one."),
        };
        text.extend(["\n", &account, "\n"]);
        if !expected.is_empty() {
            text.push_str(&format!("The rules expect {} there.\n", categories(expected)));
        }
        if !pieces.is_empty() {
            text.push_str("\nThe largest constituents:\n");
            let row = |piece: &Piece| vec![excerpt(self.sentence, &piece.span), categories(&piece.categories)];
            columns(&pieces.iter().map(row).collect::<Vec<_>>(), "    ", text);
        }
    }

    fn misses(&self, NearMisses { misses, is_cut_short, transposition, repairs, .. }: &NearMisses, text: &mut String) {
        write_repairs(repairs, text);
        if let Some(Transposition { spans, sentence, remaining, .. }) = transposition
            && repairs.is_empty()
        {
            let [first, second] = spans.each_ref().map(|span| quote(self.sentence, span));
            let rest = remaining.as_ref().map_or("no fault".into(), |message| format!("one fault: {message}"));
            text.push_str(&format!("\n{first} and {second} may be in the wrong order.\n“{sentence}” has {rest}.\n"));
        }
        let is_reordered = repairs.first().is_some_and(|best| best.changes[0].kind == ChangeKind::Order);
        for (miss, number) in misses.iter().zip(1..) {
            let title = match number {
                1 if is_reordered => "In the order as written, the nearest miss".into(),
                1 => "The nearest miss".into(),
                _ => format!("Miss {number}"),
            };
            text.push_str(&format!("\n{title}, with {}\n", counted(miss.faults.len(), "fault")));
            miss.faults.iter().for_each(|fault| self.fault(fault, text));
            if self.is_full {
                draw_tree(&miss.tree, self.sentence, usize::MAX, text);
                draw_f_structure(&miss.f_structure, text);
            } else if number == 1 {
                draw_tree(&miss.tree, self.sentence, SMALL_TREE, text);
            }
        }
        text.push_str(match (misses.is_empty(), is_cut_short) {
            (true, true) => "\nThe search for near misses ran out of time or room. Try a part of the sentence, or a longer --timeout.\n",
            (true, false) => "\nNo tree comes near. Try a part of the sentence, as in \"NP: the owl\".\n",
            (false, true) => "\nThe search ran out of time or room, so there may be nearer misses.\n",
            (false, false) => "",
        });
    }

    /// The node that a schema is on.
    fn node(&self, Evidence { span, category, morpheme, rule, .. }: &Evidence) -> String {
        let words = quote(self.sentence, span);
        match (rule, morpheme) {
            (Some(rule), _) => format!("the {rule} rule, on the {category} {words}"),
            (None, Some(morpheme)) => format!("{morpheme} in {words}"),
            (None, None) => format!("the {category} {words}"),
        }
    }

    fn fault(&self, fault: &Fault, text: &mut String) {
        text.push_str(&format!("\n  {}: {}\n", fault.kind.name(), fault.message));
        for group in fault.evidence.chunk_by(|a, b| a.value == b.value) {
            let role = group[0].value.as_ref().map_or("required by".into(), |value| format!("{value} comes from"));
            text.push_str(&format!("    {role} {}\n", self.node(&group[0])));
            let mut rows = Vec::new();
            if let Some(origin) = group[0].origin.and_then(|number| self.origins.get(number)) {
                rows.push(vec![place(&origin.location), origin.schema]);
                rows.extend(
                    origin
                        .calls
                        .iter()
                        .map(|call| vec![place(&call.location), format!("through the {} {}", call.kind, call.name)]),
                );
            }
            for other in &group[1..] {
                let origin = other.origin.and_then(|number| self.origins.get(number));
                rows.push(vec![
                    origin.map_or(String::new(), |origin| place(&origin.location)),
                    format!("also from {}", self.node(other)),
                ]);
            }
            columns(&rows, "      ", text);
        }
    }
}
