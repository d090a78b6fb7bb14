//! A grammar's transducers, with the way that they are put together.

use ambigram_engine::image::morphology::{MorphologyConfig, Part, Pipeline};
use ambigram_engine::image::two_level::Description;

use super::network::Transducer;

#[derive(Default)]
pub struct Morphology {
    pub config: MorphologyConfig,
    pub transducers: Vec<Transducer>,
    /// The images of its two-level descriptions.
    pub embedded: Vec<u8>,
}

impl Morphology {
    pub fn of_analyser(transducer: Transducer) -> Morphology {
        Morphology { transducers: vec![transducer], ..Morphology::default() }.analysing_by(Part::Transducer(0))
    }

    /// Makes `part` the whole morphology, in both directions.
    pub fn analysing_by(mut self, part: Part) -> Morphology {
        let pipeline = Pipeline { use_first: vec![vec![part]], ..Pipeline::default() };
        self.config.pipelines = [pipeline.clone(), pipeline];
        self
    }

    /// Adds a two-level description, which has an image of its own.
    pub fn embed(&mut self, description: Description, image: &[u8]) -> Part {
        let start = self.embedded.len().next_multiple_of(size_of::<u64>());
        self.embedded.resize(start, 0);
        self.embedded.extend(image);
        self.config.descriptions.push(Description { image: start as u32..self.embedded.len() as u32, ..description });
        Part::Description(self.config.descriptions.len() as u32 - 1)
    }
}
