//! One item in any of the formats that `parse` and `convert` write.

use ambigram_engine::packed::unpack::Unpacked;

use super::argument_structure::ArgumentStructure;
use super::document::{Content, Document, Heading, one_line};
use super::drawing::canvas::Drawing;
use super::json::{Json, Numbers};
use super::layout::lay_out;
use super::names::Names;
use super::record::{Setback, counted};
use super::{brackets, compact, drawing, latex, matrix, prolog, tree, triples};
use crate::arguments::{AnalysisFormat as Format, Part};
use crate::batch::Gist;

pub enum Body {
    Text(String),
    Drawing(Drawing),
}

/// What is written for one item.
pub struct Page {
    pub title: String,
    pub body: Body,
    /// What the format has no place for, which goes to standard error.
    pub remark: Option<String>,
    pub gist: Gist,
}

/// How to write items.
#[derive(Clone, Copy)]
pub struct Style {
    pub format: Format,
    pub only: Option<Part>,
    pub shows_morphemes: bool,
}

impl Style {
    pub fn is_packed(self) -> bool {
        matches!(self.format, Format::Prolog | Format::JsonlPacked)
    }

    pub fn is_json(self) -> bool {
        matches!(self.format, Format::Jsonl | Format::JsonlPacked)
    }

    /// Writes at most `wanted` analyses, unless the format is packed.
    pub fn page(self, label: &str, document: Result<Document, Setback>, wanted: Option<usize>) -> Page {
        let title =
            document.as_ref().ok().and_then(|document| document.heading.sentence.clone()).unwrap_or(label.into());
        let setback = match document.and_then(|document| self.body(document, wanted)) {
            Ok(body) => return Page { title, body, remark: None, gist: Gist::default() },
            Err(setback) => setback,
        };
        let (gist, Setback { status, message }) = (setback.standing().into(), setback);
        let mut json = Json::default();
        if self.is_json() {
            json.object(|json| {
                [("input", &*title), ("status", status), ("message", &message)]
                    .iter()
                    .for_each(|(key, text)| json.key(key).string(text));
            });
            json.0.push('\n');
        }
        let text = if self.format == Format::Brackets { brackets::NO_TREE.into() } else { json.0 };
        let place = if message.starts_with(label.rsplit_once(':').map_or(label, |place| place.0)) {
            String::new()
        } else {
            format!("{label}: ")
        };
        let remark = (!self.is_json()).then(|| format!("{status}: {place}{message}"));
        Page { title, body: Body::Text(text), remark, gist }
    }

    pub fn body(self, Document { heading, content }: Document, wanted: Option<usize>) -> Result<Body, Setback> {
        let (heading, mut text) = (&heading, String::new());
        let is_one = matches!(&content, Content::Packed { packed, .. } if packed.choices.is_empty());
        if self.is_packed() || self.format == Format::PrologUnpacked && is_one {
            let (packed, names) = content.into_packed(heading);
            match self.format {
                Format::JsonlPacked => text = json_record(heading, |json| json.key("packed").packed(&packed, &names)),
                _ => prolog::write(heading, &packed, &names, &mut text),
            }
            return Ok(Body::Text(text));
        }
        let mut analyses = content.into_analyses(heading, wanted)?;
        self.fold(&mut analyses, heading.phrase().unwrap_or(""));
        match self.format {
            Format::Svg => return self.drawing(heading, &analyses).map(Body::Drawing),
            Format::Latex => self.latex(heading, &analyses, &mut text)?,
            Format::Compact => compact::write(heading, &analyses, &mut text)?,
            Format::Jsonl => text = json_record(heading, |json| json.key("analyses").analyses(&analyses, self.only)),
            Format::Brackets if analyses.is_empty() => text.push_str(brackets::NO_TREE),
            Format::Brackets => {
                for analysis in &analyses {
                    let tree = analysis.tree.as_ref().ok_or_else(|| Setback::error("it has no c-structure".into()))?;
                    brackets::write(tree.root(), &mut text);
                }
            }
            Format::Triples => {
                for (caption, analysis) in captioned(heading, &analyses) {
                    text.extend(["# ", &one_line(&caption), "\n"]);
                    analysis.iter().for_each(|analysis| triples::write(&analysis.f_structure, &mut text));
                    text.push('\n');
                }
            }
            Format::PrologUnpacked => {
                for one in analyses.chunks(1).chain(analyses.is_empty().then_some(&[][..])) {
                    prolog::write(heading, &heading.pack(one), &Names::default(), &mut text);
                }
            }
            _ => {
                text.extend([heading.label(), "\n", &counted(analyses.len(), "solution"), "\n"]);
                for (analysis, number) in analyses.iter().zip(1..) {
                    self.terminal(analysis, Some(number).filter(|_| analyses.len() > 1), &mut text);
                }
                text.push('\n');
            }
        }
        Ok(Body::Text(text))
    }

    /// Trees that are drawn show whole words, unless morphemes are asked for. Trees as data are left whole.
    pub fn fold(self, analyses: &mut [Unpacked], sentence: &str) {
        if matches!(self.format, Format::Text | Format::Svg | Format::Latex) && !self.shows_morphemes {
            analyses.iter_mut().flat_map(|analysis| &mut analysis.tree).for_each(|tree| *tree = tree.folded(sentence));
        }
    }

    /// `number` is `None` for an item's only analysis.
    pub fn terminal(self, analysis: &Unpacked, number: Option<usize>, text: &mut String) {
        if number.is_some() || !analysis.marks.is_empty() {
            let marks = if analysis.marks.is_empty() {
                String::new()
            } else {
                format!(", marks: {}", analysis.marks.join(" "))
            };
            let rank = if analysis.optimal { "optimal" } else { "unoptimal" };
            text.push_str(&format!("\nAnalysis {}: {rank}{marks}\n", number.unwrap_or(1)));
        }
        if let Some(own) = analysis.tree.as_ref().filter(|_| Part::Tree.is_shown(self.only, &analysis.f_structure)) {
            text.push('\n');
            tree::draw(own.root(), text);
        }
        if Part::Fstructure.is_shown(self.only, &analysis.f_structure) {
            text.push('\n');
            matrix::draw(&analysis.f_structure, text);
        }
        if Part::Arguments.is_shown(self.only, &analysis.f_structure) {
            text.push('\n');
            ArgumentStructure::of(&analysis.f_structure).write(text);
        }
    }

    fn drawing(self, heading: &Heading, analyses: &[Unpacked]) -> Result<Drawing, Setback> {
        let mut page = Drawing::default();
        for (caption, analysis) in captioned(heading, analyses) {
            let (mut figure, mut parts) = (Drawing::default(), Drawing::default());
            if let Some(Unpacked { tree, f_structure, .. }) = analysis {
                if let Some(tree) = tree.as_ref().filter(|_| Part::Tree.is_shown(self.only, f_structure)) {
                    parts.beside(0.0, &drawing::tree::draw(tree.root(), &Numbers::of(f_structure)));
                }
                if Part::Fstructure.is_shown(self.only, f_structure) {
                    parts.beside(36.0, &drawing::matrix::draw(&lay_out(f_structure)?).grouped("fstructure", None));
                }
                if Part::Arguments.is_shown(self.only, f_structure) {
                    let graph = ArgumentStructure::of(f_structure);
                    parts.below(24.0, &drawing::argument_structure::draw(&graph, &Numbers::of(f_structure)));
                }
            }
            // A lone part is a figure for a paper, which will have its own caption.
            if analyses.len() != 1 || self.only.is_none() && heading.sentence.is_some() {
                figure.below(0.0, &Drawing::text(&[(&caption, 1.0)]).grouped("caption", None));
            }
            figure.below(10.0, &parts);
            page.below(30.0, &figure.grouped("analysis", None));
        }
        Ok(page)
    }

    fn latex(self, heading: &Heading, analyses: &[Unpacked], text: &mut String) -> Result<(), Setback> {
        for (caption, analysis) in captioned(heading, analyses) {
            text.push_str("\\subsection*{");
            latex::escape(&caption, text);
            text.push_str("}\n");
            if let Some(Unpacked { tree, f_structure, .. }) = analysis {
                if let Some(tree) = tree.as_ref().filter(|_| Part::Tree.is_shown(self.only, f_structure)) {
                    latex::tree(tree.root(), text)?;
                }
                if Part::Fstructure.is_shown(self.only, f_structure) {
                    latex::f_structure(&lay_out(f_structure)?, text)?;
                }
            }
            text.push('\n');
        }
        Ok(())
    }
}

/// Each analysis with a line that names it, or else a line which says that there is none.
fn captioned<'a>(heading: &Heading, analyses: &'a [Unpacked]) -> Vec<(String, Option<&'a Unpacked>)> {
    let caption = |number, analysis: &Unpacked| {
        let rank = if analysis.optimal { "" } else { ", unoptimal" };
        format!("{} (analysis {number}{rank})", heading.label())
    };
    match analyses {
        [] => vec![(format!("{} (no analysis)", heading.label()), None)],
        [only] => vec![(heading.label().into(), Some(only))],
        _ => analyses.iter().zip(1..).map(|(analysis, number)| (caption(number, analysis), Some(analysis))).collect(),
    }
}

fn json_record(heading: &Heading, content: impl FnOnce(&mut Json)) -> String {
    let mut json = Json::default();
    json.object(|json| {
        json.key("input").string(heading.sentence.as_deref().unwrap_or(""));
        json.key("status").string("ok");
        for (key, count) in ["optimal", "unoptimal"].into_iter().zip(heading.counts.iter().flatten()) {
            json.key(key).literal(count);
        }
        heading.category.iter().for_each(|category| json.key("category").string(category));
        if !heading.properties.is_empty() {
            json.key("properties").array(&heading.properties, Json::raw);
        }
        content(json);
    });
    json.0 + "\n"
}
