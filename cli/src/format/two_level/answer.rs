//! What a two-level description gives for one form, as JSON, as text, and in PC-KIMMO's layout.

use ambigram_engine::{Blocked, Cause, Found, Morph, Reading, Segmentation};
use unicode_width::UnicodeWidthStr;

use super::features;
use super::trees::Trees;
use crate::arguments::{Details, FeatureNodes};
use crate::batch::{Gist, Standing};
use crate::format::json::{Json, Numbers};
use crate::format::record::{Shown, counted};

/// How PC-KIMMO says that there is no result.
pub const NO_RESULT: &str = "*** NONE ***";
/// What PC-KIMMO puts between a form and its gloss.
pub const GAP: &str = "     ";

/// A reading or a surface form.
pub trait Outcome {
    fn form(&self) -> &str;
    fn gloss(&self) -> Option<&str>;
}

impl Outcome for Reading {
    fn form(&self) -> &str {
        Reading::form(self)
    }

    fn gloss(&self) -> Option<&str> {
        Some(Reading::gloss(self))
    }
}

impl Outcome for String {
    fn form(&self) -> &str {
        self
    }

    fn gloss(&self) -> Option<&str> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Style {
    pub details: Details,
    pub traces: bool,
    pub is_kimmo: bool,
    /// What begins a remark in PC-KIMMO's layout.
    pub comment: char,
    /// What to say after something unknown.
    pub unknown: &'static str,
}

pub struct Answer<'a, T> {
    pub found: Found<T>,
    /// For each result, if details are wanted.
    pub segmentations: Vec<Vec<Segmentation<'a>>>,
    pub style: &'a Style,
}

impl<T: Outcome> Answer<'_, T> {
    /// Each result, and with details each of its segmentations.
    fn for_each(&self, mut visit: impl FnMut(&T, Option<&Segmentation<'_>>)) {
        for (at, result) in self.found.results.iter().enumerate() {
            match self.segmentations.get(at) {
                Some(segmentations) => segmentations.iter().for_each(|word| visit(result, Some(word))),
                None => visit(result, None),
            }
        }
    }
}

impl<T: Outcome> Shown for Answer<'_, T> {
    fn gist(&self) -> Gist {
        Standing::of(!self.found.results.is_empty()).into()
    }

    fn json(&self, json: &mut Json) {
        json.key("results").array([()], |json, ()| {
            self.for_each(|result, word| {
                json.object(|json| {
                    json.key("form").string(result.form());
                    result.gloss().into_iter().for_each(|gloss| json.key("gloss").string(gloss));
                    word.into_iter().for_each(|word| segmentation(json, word, &self.style.details));
                });
            });
        });
        self.found.unknown.iter().for_each(|unknown| json.key("unknown").string(unknown));
        if self.found.is_bounded {
            json.key("bounded").literal(true);
        }
        if self.style.traces {
            json.key("blocked").array(&self.found.blocked, blocked);
        }
    }

    fn text(&self, text: &mut String) {
        let Style { details, is_kimmo, comment, .. } = self.style;
        let ((indent, gap), start) = (if *is_kimmo { ("", GAP) } else { ("  ", "  ") }, text.len());
        self.for_each(|result, word| {
            if *is_kimmo && word.is_some() && text.len() > start {
                text.push('\n');
            }
            if !(*is_kimmo && details.alignment) {
                let gloss = result.gloss().unwrap_or("");
                text.extend([indent, result.form(), if gloss.is_empty() { "" } else { gap }, gloss, "\n"]);
            }
            match word.map(|word| detailed(word, details, *is_kimmo)) {
                Some(lines) if *is_kimmo => text.push_str(&lines),
                lines => lines.iter().flat_map(|lines| lines.lines()).for_each(|line| {
                    text.extend([if line.is_empty() { "" } else { "    " }, line.trim_end(), "\n"]);
                }),
            }
        });
        match &self.found.unknown {
            _ if !self.found.results.is_empty() => {}
            _ if *is_kimmo => text.extend([NO_RESULT, "\n"]),
            Some(unknown) => text.push_str(&format!("  (none: {unknown} {})\n", self.style.unknown)),
            None => text.push_str("  (none)\n"),
        }
        for Blocked { lexical, surface, cause, .. } in &self.found.blocked {
            let mark = if *is_kimmo { comment.to_string() } else { "  ✗".into() };
            let place = match (lexical.is_empty(), surface.is_empty()) {
                (true, true) => "at the start".into(),
                (false, true) => format!("after {lexical}"),
                _ => format!("after {lexical}:{surface}"),
            };
            text.push_str(&format!("{mark} {place}, {cause}\n"));
        }
    }
}

/// The alignment, the trees and the features, as far as they are wanted.
fn detailed(word: &Segmentation<'_>, details: &Details, is_kimmo: bool) -> String {
    let mut text = String::new();
    let cells = |morph: &Morph<'_>| [morph.item, morph.gloss, morph.sublexicon].map(str::to_owned);
    for row in (0..3).filter(|_| details.alignment) {
        for column in word.morphs.iter().map(cells) {
            let width = column.iter().map(|cell| cell.width()).max().unwrap_or(0) + 1;
            text.extend([&column[row], " ".repeat(width - column[row].width()).as_str()]);
        }
        text.push('\n');
    }
    let Some(count) = &word.count else { return text };
    let shows_all = details.features == Some(FeatureNodes::All);
    let trees = Trees::new(word, shows_all);
    for (&root, number) in word.roots.iter().zip(1..) {
        text.push_str(&format!("{}{number}:\n", if is_kimmo { "\n" } else { "" }));
        text.extend(details.tree.map(|style| trees.written(root, style) + "\n"));
        let nodes = trees.top_down(root).into_iter().take(if shows_all { usize::MAX } else { 1 });
        for (number, node) in nodes.filter(|_| details.features.is_some()).map(|(node, _)| (node, &word.nodes[node])) {
            let name = if shows_all { trees.name(number) } else { node.category.into() };
            // PC-KIMMO shows a morph's features twice, and both are what the lexicon gave it.
            let is_doubled = is_kimmo && shows_all && node.morph.is_some();
            for remark in if is_doubled { &[" (unified)", " (lexicon)"][..] } else { &[""] } {
                text.extend([
                    features::written(&(name.clone() + remark), &node.features, details.flat_features),
                    "\n".into(),
                ]);
            }
        }
    }
    let is_cut = count.to_u64() != Some(word.roots.len() as u64);
    let printed = if is_cut { format!(" ({} printed)", word.roots.len()) } else { String::new() };
    text + &format!("{} found{printed}\n", counted(count, "parse"))
}

fn morph(json: &mut Json, morph: &Morph<'_>) {
    json.key("item").string(morph.item);
    json.key("gloss").string(morph.gloss);
    json.key("sublexicon").string(morph.sublexicon);
}

fn segmentation(json: &mut Json, word: &Segmentation<'_>, details: &Details) {
    if details.alignment {
        json.key("morphs").array(&word.morphs, |json, own| json.object(|json| morph(json, own)));
    }
    if let Some(count) = &word.count {
        json.key("count").literal(count);
        json.key("parses").array(&word.roots, |json, &root| node(json, word, root, details, true));
    }
}

fn node(json: &mut Json, word: &Segmentation<'_>, number: usize, details: &Details, is_root: bool) {
    let own = &word.nodes[number];
    json.object(|json| {
        json.key("category").string(own.category);
        if details.features.is_some_and(|nodes| is_root || nodes == FeatureNodes::All) {
            json.key("features").f_structure(&own.features, &Numbers::of(&own.features));
        }
        match own.morph {
            Some(at) => morph(json, &word.morphs[at]),
            None if details.tree.is_none() && details.features != Some(FeatureNodes::All) => {}
            None => json.key("children").array(&own.children, |json, &child| node(json, word, child, details, false)),
        }
    });
}

fn blocked(json: &mut Json, Blocked { lexical, surface, cause, .. }: &Blocked) {
    json.object(|json| {
        json.key("lexical").string(lexical);
        json.key("surface").string(surface);
        json.key("message").string(&cause.to_string());
        if let Cause::Rule { number, name, state, pair, .. } = cause {
            json.key("rule").literal(number);
            json.key("name").string(name);
            json.key("state").literal(state);
            pair.iter().for_each(|pair| json.key("pair").strings(pair));
        }
    });
}
