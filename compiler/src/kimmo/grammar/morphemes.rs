//! The features of each morph, from its sublexicon, its templates and its lexical rules.
//!
//! Morphs with the same features share one headword, whose entries take the item and the gloss as parameters.

use ambigram_engine::image::two_level::FEATURES;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::features::{Draft, Fact, Features, MAX_ALTERNATIVES};
use super::logic::{along, default_atom};
use super::syntax::{Definition, GrammarFile, Mapping, Source};
use crate::diagnostic::{Report, suggestion};
use crate::kimmo::lexicon::{Annotation, Lexicon};
use crate::model::description::{Designator, Schema};
use crate::model::{Name, grammar};

/// These atoms stand for the parameters. No grammar can spell them.
const ITEM: &str = "\0item";
const GLOSS: &str = "\0gloss";

/// The equations that give `subject` all of `features`.
pub fn equations(subject: &Designator, features: &Features) -> Schema {
    Schema::all(features.facts().into_iter().map(|(path, fact)| {
        let own = along(subject, &path);
        match fact {
            Fact::Atom(name) if &*name == ITEM => Schema::equal(own, Designator::Stem),
            Fact::Atom(name) if &*name == GLOSS => Schema::equal(own, Designator::Predicate),
            Fact::Atom(name) => Schema::equal(own, Designator::Atom(name)),
            Fact::Default(name) => Schema::equal(own.default_value(), default_atom(&name)),
            Fact::Shared(other) => Schema::equal(own, along(subject, &other)),
            Fact::Empty if path.is_empty() => Schema::TRUE,
            Fact::Empty => Schema::equal(own.clone(), own),
        }
    }))
}

/// The mappings with `=` go first, and then those that overwrite.
fn apply(mappings: &[Mapping], input: &Features, report: &mut Report) -> Features {
    let mut draft = Draft::default();
    let (input, mut output) = (draft.add(input), draft.add(&Features::empty()));
    let value = |mapping: &Mapping| match &mapping.source {
        Source::Input(path) => draft.get(input, path),
        Source::Value(features) => Some(draft.add(features)),
    };
    let values: Vec<Option<usize>> = mappings.iter().map(value).collect();
    let mut mappings: Vec<(&Mapping, usize)> =
        mappings.iter().zip(values).filter_map(|(own, value)| Some((own, value?))).collect();
    mappings.sort_by_key(|(mapping, _)| mapping.overwrites);
    for (mapping, value) in mappings {
        if mapping.overwrites {
            output = draft.overwrite(output, &mapping.output, value);
            continue;
        }
        let mut trial = draft.clone();
        match trial.make(output, &mapping.output).and_then(|own| trial.merge(own, value)) {
            Some(()) => draft = trial,
            None => report
                .warn(mapping.span, "this path has another value already, which it keeps; `=>` would overwrite it"),
        }
    }
    draft.finish(output)
}

struct Builder<'a> {
    file: &'a GrammarFile,
    lexicon: grammar::Lexicon,
    headwords: FxHashMap<Vec<Features>, Name>,
    undefined: IndexSet<Name>,
    report: &'a mut Report,
}

impl Builder<'_> {
    /// The alternatives that the templates and the lexical rules give.
    fn alternatives(&mut self, sublexicon: &Name, Annotation { features: names, span }: &Annotation) -> Vec<Features> {
        let mut alternatives = match self.file.definitions.get(sublexicon) {
            Some(Definition::Template(alternatives)) => alternatives.clone(),
            _ => vec![Features::empty()],
        };
        let (mut rules, too_many) = (Vec::new(), "the features of this entry have more than 10,000 alternatives");
        for name in names {
            match self.file.definitions.get(name) {
                Some(Definition::Template(template)) => match Features::product(&alternatives, template) {
                    Some(both) if both.is_empty() => {
                        let message = format!(
                            "{name} contradicts the entry's other features, so it and those after it are passed over"
                        );
                        self.report.warn(*span, message);
                        break;
                    }
                    Some(both) => alternatives = both,
                    None => self.report.error(*span, too_many),
                },
                Some(Definition::LexicalRule(mappings)) => rules.push(mappings),
                None if self.undefined.insert(name.clone()) => {
                    let advice = suggestion(name, self.file.definitions.keys().map(|name| &**name));
                    self.report
                        .warn(*span, format!("the word grammar does not define {name}, so it is passed over{advice}"));
                }
                None => {}
            }
        }
        for mappings in rules {
            if 2 * alternatives.len() > MAX_ALTERNATIVES {
                self.report.error(*span, too_many);
                break;
            }
            let outputs: Vec<Features> = alternatives.iter().map(|input| apply(mappings, input, self.report)).collect();
            alternatives.extend(outputs);
        }
        alternatives
    }

    /// What every morph has. Its category is only a default, so a template can change it.
    fn basis(&self, sublexicon: &Name, item: &str, gloss: &str) -> Features {
        let file = self.file;
        let parts = [
            (&file.lexical_feature, Features::atom(item.into())),
            (&file.gloss_feature, Features::atom(gloss.into())),
            (&file.category_feature, Features::default_atom(sublexicon.clone())),
        ];
        parts
            .iter()
            .fold(Features::empty(), |all, (name, value)| all.with(&value.at(&[(*name).clone()])).unwrap_or(all))
    }

    /// The headword for morphs with any item and gloss, unless the alternatives say something about those.
    fn shared(&mut self, alternatives: &[Features], sublexicon: &Name, annotation: &Annotation) -> Option<Name> {
        let basis = self.basis(sublexicon, ITEM, GLOSS);
        let whole: Vec<Features> = alternatives.iter().map(|features| features.with(&basis)).collect::<Option<_>>()?;
        let is_parameter = |name: &Name| matches!(&**name, ITEM | GLOSS);
        let varies =
            whole.iter().any(|features| features.atom_of(&self.file.category_feature).is_some_and(is_parameter));
        (!varies).then(|| self.headword(&whole, annotation))
    }

    fn own(&mut self, alternatives: &[Features], basis: Features, annotation: &Annotation) -> Name {
        let whole = |features: &Features| {
            features.with(&basis).unwrap_or_else(|| {
                let message = "features that contradict the entry's own item or gloss are passed over";
                self.report.warn(annotation.span, message);
                basis.clone()
            })
        };
        let whole: Vec<Features> = alternatives.iter().map(whole).collect();
        self.headword(&whole, annotation)
    }

    fn headword(&mut self, alternatives: &[Features], annotation: &Annotation) -> Name {
        let alternatives: IndexSet<Features> = alternatives.iter().map(Features::settled).collect();
        let headword = self.headwords.entry(alternatives.into_iter().collect()).or_insert_with_key(|alternatives| {
            let entry = |features: &Features| {
                let category = features.atom_of(&self.file.category_feature).cloned().unwrap_or_else(|| {
                    self.report.warn(annotation.span, "the features of this entry leave it without a category");
                    "?".into()
                });
                let description = equations(&Designator::Up.attribute(FEATURES), features);
                self.lexicon.entry(category, true, description, annotation.span)
            };
            let entries = alternatives.iter().map(entry).collect();
            let headword: Name = format!("morphs {}", self.lexicon.headwords.len()).into();
            self.lexicon.headwords.insert(headword.clone(), entries);
            headword
        });
        headword.clone()
    }
}

/// The word grammar's lexicon. Each morph that the grammar can see gets its headword there.
pub fn entries(file: &GrammarFile, lexicons: &mut [Lexicon], report: &mut Report) -> grammar::Lexicon {
    let (lexicon, headwords, undefined) = Default::default();
    let mut builder = Builder { file, lexicon, headwords, undefined, report };
    for Lexicon { model, annotations } in lexicons {
        let mut known = FxHashMap::default();
        for (morph, annotation) in model.morphs.iter_mut().zip(&*annotations) {
            if morph.letters.is_empty() && morph.gloss.is_empty() && !morph.has_features {
                continue;
            }
            let sublexicon = &model.sublexicons[morph.sublexicon as usize];
            let (alternatives, shared) = known.entry((morph.sublexicon, &annotation.features)).or_insert_with(|| {
                let alternatives = builder.alternatives(sublexicon, annotation);
                let shared = builder.shared(&alternatives, sublexicon, annotation);
                (alternatives, shared)
            });
            morph.headword = Some(shared.clone().unwrap_or_else(|| {
                builder.own(alternatives, builder.basis(sublexicon, &morph.item, &morph.gloss), annotation)
            }));
        }
    }
    builder.lexicon
}
