//! Sends pages to standard output as one document, or to a folder as one file each.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::drawing::canvas::Drawing;
use super::latex;
use super::page::{Body, Page, Style};
use crate::arguments::{AnalysisFormat as Format, Writing};
use crate::batch;
use crate::failure::{Failure, Outcome, tell};
use crate::input::Items;

pub struct Output<'a> {
    pub style: Style,
    folder: Option<&'a PathBuf>,
    /// The files that are being read, which must not be written.
    inputs: Vec<PathBuf>,
}

impl<'a> Output<'a> {
    pub fn new(format: Format, writing: &'a Writing, inputs: &[&PathBuf]) -> Result<Output<'a>, Failure> {
        if writing.only.is_some() && !matches!(format, Format::Text | Format::Svg | Format::Latex) {
            return Err(Failure::Message("--only goes with the formats text, svg and latex".into()));
        }
        let inputs = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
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

    fn save(&self, path: PathBuf, page: Page) -> Result<(), Failure> {
        if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            return Err(Failure::Message(format!("{} is an input; choose another --output-dir", path.display())));
        }
        let (opening, ending, _) = self.frame();
        let text = match page.body {
            Body::Text(text) if text.is_empty() => return Ok(()),
            Body::Text(text) => [opening, &text, ending].concat(),
            Body::Drawing(drawing) => drawing.document(&page.title),
        };
        std::fs::write(&path, text).map_err(|error| Failure::cannot("write", &path, error))
    }

    /// `worker` makes the function that one thread applies to its items.
    pub fn run<T: Send, W: FnMut(T) -> Page>(
        &self,
        items: Items<'_, T>,
        jobs: Option<NonZeroUsize>,
        worker: impl Fn() -> W + Sync,
    ) -> Outcome {
        let ((opening, ending, extension), mut output) = (self.frame(), io::stdout().lock());
        let (mut succeeded, mut number, mut figures, mut title) = (true, 0, Drawing::default(), String::new());
        match self.folder {
            Some(folder) => std::fs::create_dir_all(folder).map_err(|error| Failure::cannot("make", folder, error))?,
            None => output.write_all(opening.as_bytes())?,
        }
        batch::run(items, jobs, worker, |page| {
            (succeeded, number) = (succeeded && page.succeeded, number + 1);
            page.remark.iter().for_each(tell);
            match (self.folder, &page.body) {
                (Some(folder), _) => self.save(folder.join(format!("S{number}.{extension}")), page)?,
                (None, Body::Text(text)) => output.write_all(text.as_bytes())?,
                (None, Body::Drawing(drawing)) => {
                    title = if figures.markup.is_empty() { page.title } else { "Analyses".into() };
                    figures.below(30.0, drawing);
                }
            }
            Ok(())
        })?;
        if self.folder.is_none() {
            let last = if self.style.format == Format::Svg { &figures.document(&title) } else { ending };
            output.write_all(last.as_bytes())?;
        }
        output.flush()?;
        Ok(succeeded)
    }
}
