//! Sends pages to the output of a batch as one document, or to a folder as one file each.

use std::path::PathBuf;

use super::drawing::canvas::Drawing;
use super::latex;
use super::page::{Body, Page, Style};
use crate::arguments::{AnalysisFormat as Format, Part, Writing};
use crate::batch::{Batch, Record};
use crate::destination::is_among;
use crate::failure::{Failure, Outcome};
use crate::input::Items;

pub struct Output<'a> {
    pub style: Style,
    folder: Option<&'a PathBuf>,
    /// The files that are being read, standard input among them, which must not be written.
    inputs: Vec<PathBuf>,
}

impl<'a> Output<'a> {
    pub fn new(format: Format, writing: &'a Writing, inputs: &[&PathBuf]) -> Result<Output<'a>, Failure> {
        match (writing.only, format) {
            (Some(Part::Arguments), Format::Latex) => {
                return Err(Failure::Message("--only arguments goes with the formats text, jsonl and svg".into()));
            }
            (None, _) | (_, Format::Text | Format::Jsonl | Format::Svg | Format::Latex) => {}
            _ => return Err(Failure::Message("--only goes with the formats text, jsonl, svg and latex".into())),
        }
        let inputs = inputs.iter().copied().cloned().chain(["-".into()]).collect();
        let style = Style { format, only: writing.only, shows_morphemes: writing.morphemes };
        Ok(Output { style, folder: writing.output_dir.as_ref(), inputs })
    }

    /// What comes before and after the pages of a file, and the file's extension.
    fn frame(&self) -> (&'static str, &'static str, &'static str) {
        match self.style.format {
            Format::Latex => (latex::PREAMBLE, latex::ENDING, "tex"),
            Format::Prolog | Format::PrologUnpacked => ("", "", "pl"),
            Format::Jsonl | Format::JsonlPacked => ("", "", "json"),
            Format::Svg => ("", "", "svg"),
            _ => ("", "", "txt"),
        }
    }

    fn save(&self, path: PathBuf, title: &str, body: Body) -> Result<(), Failure> {
        if is_among(&path, self.inputs.iter().map(PathBuf::as_path)) {
            return Err(Failure::Message(format!("{} is an input; choose another --output-dir", path.display())));
        }
        let (opening, ending, _) = self.frame();
        let text = match body {
            Body::Text(text) if text.is_empty() => return Ok(()),
            Body::Text(text) => [opening, &text, ending].concat(),
            Body::Drawing(drawing) => drawing.document(title),
        };
        std::fs::write(&path, text).map_err(|error| Failure::cannot("write", &path, error))
    }

    /// `worker` makes the function that one thread applies to its items.
    pub fn run<T: Send + AsRef<str>, W: FnMut(T) -> Page>(
        &self,
        items: Items<'_, T>,
        mut batch: Batch,
        worker: impl Fn() -> W + Sync,
    ) -> Outcome {
        let ((opening, ending, extension), progress) = (self.frame(), batch.progress());
        let (mut number, mut figures, mut heading) = (0, Drawing::default(), String::new());
        if let Some(folder) = self.folder {
            std::fs::create_dir_all(folder).map_err(|error| Failure::cannot("make", folder, error))?;
        }
        let opening = if self.folder.is_some() { "" } else { opening };
        batch.run(opening, items, worker, |Page { title, body, remark, gist }| {
            number += 1;
            remark.iter().for_each(|remark| progress.tell(remark));
            match (self.folder, body) {
                (Some(folder), body) => self.save(folder.join(format!("S{number}.{extension}")), &title, body)?,
                (None, Body::Text(text)) => return Ok(Record { text, gist }),
                (None, Body::Drawing(drawing)) => {
                    heading = if figures.markup.is_empty() { title } else { "Analyses".into() };
                    figures.below(30.0, &drawing);
                }
            }
            Ok(Record { text: String::new(), gist })
        })?;
        match self.folder {
            Some(_) => batch.finish(""),
            None if self.style.format == Format::Svg => batch.finish(&figures.document(&heading)),
            None => batch.finish(ending),
        }
    }
}
