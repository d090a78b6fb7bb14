//! `convert`.

use crate::arguments::Convert;
use crate::batch::Batch;
use crate::decoding::Decoding;
use crate::failure::Outcome;
use crate::format::document::Trees;
use crate::format::output::Output;
use crate::format::source::{self, Item};

pub fn run(arguments: &Convert) -> Outcome {
    let files: Vec<_> = arguments.files.iter().collect();
    let output = Output::new(arguments.format, &arguments.writing, &files)?;
    output.run(source::items(files, Decoding::new(&arguments.reading, None))?, Batch::plain(arguments.jobs), || {
        |item: Item| output.style.page(&item.place(), item.read(Trees::Read), arguments.analyses)
    })
}
