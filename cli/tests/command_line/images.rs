//! An image of every released format version still works. Each is `testsuites/images/birds.lfg`, as that release compiled it.

use ambigram_engine::image::container::FORMAT_VERSION;
use serde_json::json;

use crate::folder::{Folder, assert_has};

const FIRST_RELEASED: u32 = 2;

#[test]
fn an_image_of_each_version_opens_or_upgrades() {
    for version in FIRST_RELEASED..=FORMAT_VERSION {
        let (folder, kept) = (Folder::with(&[]), concat!(env!("CARGO_MANIFEST_DIR"), "/../testsuites/images"));
        folder.write("old.amb", std::fs::read(format!("{kept}/format-{version}.amb")).unwrap());
        folder.run("compile old.amb -o new.amb").exits(0);
        for (image, version) in [("old.amb", version), ("new.amb", FORMAT_VERSION)] {
            let info = folder.run(&format!("info {image} --verify")).exits(0);
            assert_has(&info.stdout, &[&format!("format {version}"), "birds.lfg", "Every checksum matches."]);
            let parsed = folder.run(&format!("parse {image} 'owls hunt mice in barns' 'hunt owls' --format jsonl"));
            assert_eq!(parsed.fields(&["optimal", "unoptimal"]), json!([[1, 1], [0, 0]]));
            let generated = folder.run(&format!("regenerate {image} 'owls hunt mice' --format jsonl")).exits(0);
            assert_eq!(generated.fields(&["strings"]), json!([[["owls hunt mice"]]]));
        }
        let mut damaged = std::fs::read(folder.path("old.amb")).unwrap();
        *damaged.iter_mut().rfind(|byte| **byte != 0).unwrap() ^= 1;
        folder.write("old.amb", damaged);
        folder.run("info old.amb --verify").refuses(&["old.amb", "does not match its checksum"]);
    }
}
