//! Reads a main lexicon file with the files that it includes, and checks each entry.

use ambigram_engine::image::two_level::{Alphabet, NULL};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cursor::{Cursor, Read, Token};
use super::entries::{self, Field, FieldCodes, Record};
use super::files::{Files, Named, Text};
use crate::automaton::components::components;
use crate::diagnostic::{Finding, Report, suggestion};
use crate::model::Name;
use crate::model::two_level::{Morph, MorphLexicon};
use crate::source::{Span, folder_of};

const KEYWORDS: [&str; 5] = ["ALTERNATION", "FEATURES", "FIELDCODE", "INCLUDE", "END"];
const FIELDS: [(&str, Field, &str); 5] = [
    ("U", Field::Item, "lexical item"),
    ("L", Field::Sublexicon, "sublexicon"),
    ("A", Field::Alternation, "alternation"),
    ("F", Field::Features, "features"),
    ("G", Field::Gloss, "gloss"),
];

/// What the word grammar needs to know of a morph beyond the model.
pub struct Annotation {
    pub features: Vec<Name>,
    pub span: Span,
}

pub struct Lexicon {
    pub model: MorphLexicon,
    /// One for each morph.
    pub annotations: Vec<Annotation>,
}

struct Reader<'t> {
    alphabet: &'t Alphabet,
    /// Each with the place where an alternation first names it.
    sublexicons: IndexMap<Name, Option<Span>, FxBuildHasher>,
    alternations: IndexMap<&'t str, IndexSet<u32>, FxBuildHasher>,
    features: IndexSet<Name, FxBuildHasher>,
    codes: FieldCodes,
    morphs: Vec<Morph>,
    annotations: Vec<Annotation>,
    undeclared: FxHashSet<String>,
    unglossed: Vec<Span>,
}

pub fn read(text: &Text, alphabet: &Alphabet, comment: char, files: &mut Files<'_>) -> Option<Lexicon> {
    let (mut cursor, errors) = (Cursor::new(&text.contents, text.file, comment), files.report.errors_met);
    let start = cursor.here();
    let (features, codes, morphs, annotations, undeclared, unglossed) = Default::default();
    let mut reader = Reader {
        alphabet,
        sublexicons: [("INITIAL".into(), None)].into_iter().collect(),
        alternations: [("", IndexSet::from([0]))].into_iter().collect(),
        features,
        codes,
        morphs,
        annotations,
        undeclared,
        unglossed,
    };
    while let Some(keyword) = cursor.token_if(|text| !matches!(text, "INCLUDE" | "END")) {
        let list = cursor.list(&KEYWORDS);
        reader.declaration(keyword, &list, files.report).unwrap_or_else(|finding| files.report.add(finding));
    }
    if reader.codes.marker.is_none() && reader.sublexicons.contains_key("LEXICON") {
        let message =
            "this lexicon is in the format of PC-KIMMO 1; version 2 has its entries in files that it includes";
        files.report.error(start, message);
        return None;
    }
    for (code, _, name) in FIELDS[..3].iter().filter(|(_, field, _)| !reader.has_code(*field)) {
        files.report.error(start, format!("the {name} has no code; declare one, as in `FIELDCODE name {code}`"));
    }
    while FIELDS[..3].iter().all(|(_, field, _)| reader.has_code(*field)) {
        let Some(keyword) = cursor.token_if(|text| text == "INCLUDE") else { break };
        let Some(name) = cursor.token_if(|text| !KEYWORDS.contains(&text)) else {
            files.report.error(keyword.span, "INCLUDE needs the name of a file");
            break;
        };
        let named =
            Named { folder: folder_of(&text.name).into(), name: name.text.into(), extension: "lex", span: name.span };
        let Some(included) = files.read(&named) else { continue };
        for record in entries::read(&included, &reader.codes, comment, files.report) {
            reader.entry(&record, files.report).unwrap_or_else(|finding| files.report.add(finding));
        }
    }
    if files.report.errors_met > errors {
        return None;
    } else if let Some(token) = cursor.peek().filter(|token| token.text != "END") {
        files.report.warn(token.span, "only INCLUDE can follow an INCLUDE, so the file is read no further");
    }
    reader.finish(start, files.report)
}

impl<'t> Reader<'t> {
    fn has_code(&self, field: Field) -> bool {
        self.codes.fields.values().any(|&own| own == field)
    }

    fn sublexicon(&mut self, name: &str, named_at: Option<Span>) -> u32 {
        let known = self.sublexicons.get_index_of(name);
        known.unwrap_or_else(|| self.sublexicons.insert_full(name.into(), named_at).0) as u32
    }

    fn declaration(&mut self, keyword: Token<'t>, list: &[Token<'t>], report: &mut Report) -> Read<()> {
        match (keyword.text, list) {
            ("ALTERNATION", [name, members @ ..]) => {
                if self.alternations.contains_key(name.text) {
                    report
                        .warn(name.span, format!("the alternation {} is declared again, which extends it", name.text));
                } else if members.is_empty() {
                    report.warn(name.span, format!("the alternation {} has no sublexicon", name.text));
                }
                let mut own = std::mem::take(self.alternations.entry(name.text).or_default());
                for member in members {
                    if !own.insert(self.sublexicon(member.text, Some(member.span))) {
                        report.warn(member.span, format!("{} is in the alternation {} twice", member.text, name.text));
                    }
                }
                self.alternations[name.text] = own;
            }
            ("ALTERNATION", []) => return Err(Finding::error(keyword.span, "an alternation needs a name")),
            ("FEATURES", []) => report.warn(keyword.span, "FEATURES lists no feature"),
            ("FEATURES", _) => self.features.extend(list.iter().map(|token| token.text.into())),
            ("FIELDCODE", [code, letter, rest @ ..]) => {
                let field = FIELDS.iter().find(|field| field.0.eq_ignore_ascii_case(letter.text));
                let &(_, field, name) =
                    field.ok_or_else(|| Finding::error(letter.span, "a field is U, L, A, F or G"))?;
                if self.has_code(field) {
                    report.warn(code.span, format!("the {name} has a code already, so this one is passed over"));
                } else if self.codes.fields.insert(code.text.trim_start_matches('\\').into(), field).is_some() {
                    return Err(Finding::error(code.span, format!("{} is the code of another field", code.text)));
                }
                self.codes.marker.get_or_insert(field);
                if let [keyword, list @ ..] = rest {
                    return self.declaration(*keyword, list, report);
                }
            }
            ("FIELDCODE", _) => {
                return Err(Finding::error(keyword.span, "FIELDCODE takes a code, and U, L, A, F or G"));
            }
            (other, _) => {
                let advice = suggestion(other, KEYWORDS);
                let message = format!("expected a keyword such as ALTERNATION or INCLUDE, but found `{other}`{advice}");
                return Err(Finding::error(keyword.span, message));
            }
        }
        Ok(())
    }

    /// The error is a warning, since PC-KIMMO goes on without a faulty entry.
    fn entry(&mut self, record: &Record<'_>, report: &mut Report) -> Read<()> {
        let dropped = |span, reason: String| Finding::warning(span, format!("{reason}, so the entry is left out"));
        let mut field = |(_, field, name): (&str, Field, &str)| {
            let mut words = record.words(field);
            let first = words.next().ok_or_else(|| dropped(record.span, format!("this entry has no {name}")))?;
            if let Some(extra) = words.next() {
                report.warn(extra.span, format!("the {name} is one word, so only {} counts", first.text));
            }
            Ok::<_, Finding>(first)
        };
        let (item, sublexicon, alternation) = (field(FIELDS[0])?, field(FIELDS[1])?, field(FIELDS[2])?);
        let mut letters = Vec::new();
        let cut = self.alphabet.cut(item.text, &mut letters);
        cut.map_err(|c| dropped(item.span, format!("{c} is not in the alphabet")))?;
        let next = self.alternations.get_index_of(alternation.text).map(|at| at as u32);
        let ends_word = self.alphabet.letters.last().is_some_and(|boundary| boundary == alternation.text);
        if next.is_none() && !ends_word {
            let name = alternation.text;
            let aside = if self.sublexicons.contains_key(name) { ", though it is a sublexicon" } else { "" };
            let mut finding = dropped(alternation.span, format!("{name} is not an alternation{aside}"));
            finding.message += &suggestion(name, self.alternations.keys().copied());
            return Err(finding);
        }
        let mut features = Vec::new();
        for name in record.words(Field::Features) {
            features.extend(self.features.get(name.text).cloned());
            if !self.features.contains(name.text) && self.undeclared.insert(name.text.into()) {
                let advice = suggestion(name.text, self.features.iter().map(|name| &**name));
                report.warn(name.span, format!("{} is not among the FEATURES, and is passed over{advice}", name.text));
            }
        }
        let gloss = match record.gloss() {
            Some(gloss) if gloss.is_empty() && letters[0] != NULL => item.text.into(),
            Some(gloss) => gloss.into(),
            None => {
                self.unglossed.extend((letters != [NULL]).then_some(item.span));
                "".into()
            }
        };
        letters.retain(|&letter| letter != NULL);
        let (sublexicon, has_features) = (self.sublexicon(sublexicon.text, None), !features.is_empty());
        let next = next.filter(|_| !ends_word);
        self.morphs.push(Morph {
            item: item.text.into(),
            letters,
            gloss,
            sublexicon,
            next,
            has_features,
            headword: None,
        });
        self.annotations.push(Annotation { features, span: item.span });
        Ok(())
    }

    fn finish(self, start: Span, report: &mut Report) -> Option<Lexicon> {
        let filled: FxHashSet<u32> = self.morphs.iter().map(|morph| morph.sublexicon).collect();
        if !filled.contains(&0) {
            report.error(start, "the lexicon has no entry in the sublexicon INITIAL, where every word begins");
            return None;
        }
        for ((name, span), _) in self.sublexicons.iter().zip(0..).filter(|(_, number)| !filled.contains(number)) {
            let others = self.sublexicons.keys().zip(0..).filter(|(_, number)| filled.contains(number));
            let advice = suggestion(name, others.map(|(name, _)| &**name));
            report.warn(span.unwrap_or(start), format!("the sublexicon {name} has no entries{advice}"));
        }
        if let Some(&first) = self.unglossed.first().filter(|_| self.has_code(Field::Gloss)) {
            let others = if self.unglossed.len() > 1 {
                format!(", nor have {} more", self.unglossed.len() - 1)
            } else {
                String::new()
            };
            report.warn(first, format!("this entry has no gloss field{others}"));
        }
        let model = MorphLexicon {
            sublexicons: self.sublexicons.into_keys().collect(),
            alternations: self.alternations.into_values().map(Vec::from_iter).collect(),
            morphs: self.morphs,
        };
        if let Some(morph) = looping_morph(&model) {
            let message = "null entries lead from this one back to itself; results that go round the loop are left out";
            report.warn(self.annotations[morph].span, message);
        }
        Some(Lexicon { model, annotations: self.annotations })
    }
}

/// A morph without letters that is on a cycle of such morphs.
fn looping_morph(lexicon: &MorphLexicon) -> Option<usize> {
    // The nodes are the sublexicons and then the alternations.
    let first = lexicon.sublexicons.len();
    let edge = |morph: &Morph| {
        Some((morph.sublexicon as usize, first + morph.next? as usize)).filter(|_| morph.letters.is_empty())
    };
    let alternations = lexicon.alternations.iter().enumerate();
    let members =
        alternations.flat_map(|(at, members)| members.iter().map(move |&member| (first + at, member as usize)));
    let components =
        components(first + lexicon.alternations.len(), lexicon.morphs.iter().filter_map(edge).chain(members));
    lexicon.morphs.iter().position(|morph| edge(morph).is_some_and(|(from, to)| components[from] == components[to]))
}
