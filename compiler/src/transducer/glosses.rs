//! The transducer from stems and tags to the glosses of a two-level lexicon.
//!
//! It follows the lexicon's continuations, so it tells the generator which sequences can be words.

use ambigram_engine::image::two_level::{INITIAL, stems_and_tags};

use super::minimal::minimal;
use super::network::{Builder, EPSILON, Transducer};
use crate::model::two_level::MorphLexicon;

/// On the lower side, each gloss is followed by a line feed.
pub fn of_lexicon(lexicon: &MorphLexicon) -> Transducer {
    // The states are numbered as the alternations, then the sublexicons, then the end.
    let first_sublexicon = lexicon.alternations.len() as u32;
    let end = first_sublexicon + lexicon.sublexicons.len() as u32;
    let (mut builder, mut last) = (Builder::starting_at(INITIAL), end);
    builder.accept(end);
    for (sublexicons, alternation) in lexicon.alternations.iter().zip(0..) {
        sublexicons.iter().for_each(|own| builder.arc(alternation, EPSILON, EPSILON, first_sublexicon + own));
    }
    for morph in &lexicon.morphs {
        let mut upper = Vec::new();
        for (text, is_tag) in stems_and_tags(&morph.gloss) {
            if is_tag { upper.push(builder.symbol(text)) } else { upper.extend(builder.letters(text)) }
        }
        let mut lower = builder.letters(&morph.gloss);
        lower.extend((!lower.is_empty()).then(|| builder.symbol("\n")));
        let mut state = first_sublexicon + morph.sublexicon;
        for (at, &lower) in lower.iter().enumerate() {
            last += 1;
            builder.arc(state, upper.get(at).copied().unwrap_or(EPSILON), lower, last);
            state = last;
        }
        builder.arc(state, EPSILON, EPSILON, morph.next.unwrap_or(end));
    }
    minimal(builder.finish())
}
