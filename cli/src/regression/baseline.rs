//! Baselines: the saved results of a run, for later runs to be compared with.
//!
//! A baseline is JSON Lines: a header, and then one record for each distinct sentence. The version
//! rises whenever a record changes its shape or the facts their spelling, and a release goes on
//! reading every earlier one.

use std::path::Path;

use ambigram_compiler::text::Charset;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::snapshot::Snapshot;
use crate::failure::Failure;

const FORMAT: &str = "ambigram-baseline";
const VERSION: u32 = 1;
/// How every baseline begins.
pub const SIGNATURE: &str = r#"{"format":"ambigram-baseline""#;

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
    /// It shows a file that was cut at the end of a line.
    #[serde(default)]
    sentences: usize,
}

#[derive(Serialize, Deserialize)]
struct Record {
    input: String,
    #[serde(flatten)]
    snapshot: Snapshot,
}

/// Snapshots by sentence, so that a test file can be reordered and extended.
#[derive(Default)]
pub struct Baseline(pub IndexMap<String, Snapshot>);

fn line_of(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("strings and numbers always serialise") + "\n"
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Failure> {
        let bytes = std::fs::read(path).map_err(|error| Failure::cannot("read", path, error))?;
        let refuse = |reason: String| Failure::Message(format!("{}{reason}", path.display()));
        let text = Charset::decode_as_written(&bytes, None);
        let mut lines = text.lines().map(str::as_bytes).zip(1..).filter(|(line, _)| !line.trim_ascii().is_empty());
        let header = lines.next().and_then(|(line, _)| serde_json::from_slice::<Header>(line).ok());
        let Some(header) = header.filter(|header| header.format == FORMAT) else {
            return Err(refuse(" is not a baseline; `ambigram test --save` writes one".into()));
        };
        if header.version != VERSION {
            let version = header.version;
            return Err(refuse(format!(
                " is a baseline of version {version}, and this release reads version {VERSION}"
            )));
        }
        let mut baseline = Baseline::default();
        for (line, number) in lines {
            let Record { input, mut snapshot } = serde_json::from_slice(line)
                .map_err(|error| refuse(format!(":{number}: the baseline is damaged: {error}")))?;
            // Comparison relies on the order, which an editor may have upset.
            if let Some(fstructures) = &mut snapshot.fstructures {
                fstructures.iter_mut().for_each(|facts| facts.sort());
                fstructures.sort();
            }
            baseline.0.insert(input, snapshot);
        }
        match baseline.0.len() {
            found if found < header.sentences => {
                Err(refuse(format!(" is cut short: it has {found} of its {} sentences", header.sentences)))
            }
            _ => Ok(baseline),
        }
    }

    pub fn into_text(self) -> String {
        let header = line_of(&Header { format: FORMAT.into(), version: VERSION, sentences: self.0.len() });
        let records = self.0.into_iter().map(|(input, snapshot)| line_of(&Record { input, snapshot }));
        std::iter::once(header).chain(records).collect()
    }
}
