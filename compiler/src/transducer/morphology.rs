//! A grammar's transducers, with the way that they are put together.

use ambigram_engine::image::morphology::{MorphologyConfig, Part, Pipeline};

use super::network::Transducer;

#[derive(Default)]
pub struct Morphology {
    pub config: MorphologyConfig,
    pub transducers: Vec<Transducer>,
}

impl Morphology {
    pub fn of_analyser(transducer: Transducer) -> Morphology {
        let pipeline = Pipeline { use_first: vec![vec![Part::Transducer(0)]], ..Pipeline::default() };
        let config = MorphologyConfig { pipelines: [pipeline.clone(), pipeline], ..MorphologyConfig::default() };
        Morphology { config, transducers: vec![transducer] }
    }
}
