//! Explanations as JSON, in the form that `docs/explain.md` gives.

use ambigram_compiler::{Location, Origin, Origins};
use ambigram_engine::explain::{BadWord, Chosen, Defeat, Discriminant, Evidence, Failure, Miss, Piece, Repair, Span};

use super::choices::Choices;
use crate::format::json::{Json, Numbers};

fn span(json: &mut Json, span: &Span) {
    json.array([span.start, span.end], |json, offset| json.literal(offset));
}

/// The fields `span` and `words`.
fn words(json: &mut Json, own: &Span, sentence: &str) {
    span(json.key("span"), own);
    json.key("words").string(sentence.get(own.clone()).unwrap_or(""));
}

pub fn location(json: &mut Json, location: &Location) {
    json.key("file").string(&location.file);
    json.key("line").literal(location.line);
    json.key("column").literal(location.column);
    json.key("source_line").string(location.source_line());
}

fn origin(json: &mut Json, origin: &Origin) {
    json.object(|json| {
        location(json, &origin.location);
        json.key("schema").string(&origin.schema);
        json.key("calls").array(&origin.calls, |json, call| {
            json.object(|json| {
                json.key("kind").string(call.kind);
                json.key("name").string(&call.name);
                location(json, &call.location);
            });
        });
    });
}

fn evidence(json: &mut Json, evidence: &Evidence, sentence: &str, origins: &Origins) {
    json.object(|json| {
        for (key, text) in [("value", &evidence.value), ("morpheme", &evidence.morpheme), ("rule", &evidence.rule)] {
            text.iter().for_each(|text| json.key(key).string(text));
        }
        json.key("category").string(&evidence.category);
        words(json, &evidence.span, sentence);
        evidence.origin.and_then(|number| origins.get(number)).iter().for_each(|own| origin(json.key("origin"), own));
    });
}

fn miss(json: &mut Json, miss: &Miss, sentence: &str, origins: &Origins) {
    let numbers = Numbers::of(&miss.f_structure);
    json.object(|json| {
        json.key("faults").array(&miss.faults, |json, fault| {
            json.object(|json| {
                json.key("kind").string(fault.kind.name());
                json.key("message").string(&fault.message);
                fault.unit.iter().for_each(|unit| json.key("unit").literal(numbers.units[unit]));
                fault.attribute.iter().for_each(|attribute| json.key("attribute").string(attribute));
                json.key("evidence").array(&fault.evidence, |json, own| evidence(json, own, sentence, origins));
            });
        });
        json.key("tree").tree(miss.tree.root(), &numbers);
        json.key("fstructure").f_structure(&miss.f_structure, &numbers);
    });
}

fn bad_word(json: &mut Json, word: &BadWord, sentence: &str) {
    json.object(|json| {
        words(json, &word.span, sentence);
        json.key("near").strings(&word.near);
        json.key("readings").array(&word.readings, |json, reading| {
            json.object(|json| {
                json.key("morphemes").array(&reading.morphemes, |json, (form, categories)| {
                    json.object(|json| {
                        json.key("form").string(form);
                        json.key("categories").strings(categories);
                    });
                });
                json.key("accepted").literal(reading.accepted);
                json.key("expected").strings(&reading.expected);
            });
        });
    });
}

fn piece(json: &mut Json, piece: &Piece, sentence: &str) {
    json.object(|json| {
        words(json, &piece.span, sentence);
        json.key("categories").strings(&piece.categories);
    });
}

fn repair(json: &mut Json, repair: &Repair, sentence: &str) {
    json.object(|json| {
        json.key("sentence").string(&repair.sentence);
        json.key("changes").array(&repair.changes, |json, change| {
            json.object(|json| {
                json.key("kind").string(change.kind.name());
                json.key("message").string(&change.message);
                words(json, &change.span, sentence);
                change.replacement.iter().for_each(|word| json.key("replacement").string(word));
            });
        });
    });
}

/// Writes `stage` and the fields of that stage into an open object.
pub fn failure(json: &mut Json, failure: &Failure, sentence: &str, origins: &Origins) {
    json.key("stage").string(failure.stage());
    match failure {
        Failure::Words(words) => json.key("bad_words").array(words, |json, word| bad_word(json, word, sentence)),
        Failure::NoTree(no_tree) => {
            json.key("pieces").array(&no_tree.pieces, |json, own| piece(json, own, sentence));
            json.key("reached").literal(no_tree.reached);
            no_tree.next.iter().for_each(|next| piece(json.key("next"), next, sentence));
            json.key("expected").strings(&no_tree.expected);
            json.key("repairs").array(&no_tree.repairs, |json, own| repair(json, own, sentence));
        }
        Failure::NoFStructure(near) => {
            json.key("misses").array(&near.misses, |json, own| miss(json, own, sentence, origins));
            json.key("cut_short").literal(near.is_cut_short);
            json.key("repairs").array(&near.repairs, |json, own| repair(json, own, sentence));
            if let Some(own) = &near.transposition {
                json.key("transposition").object(|json| {
                    json.key("spans").array(&own.spans, span);
                    json.key("sentence").string(&own.sentence);
                    own.remaining.iter().for_each(|message| json.key("remaining").string(message));
                });
            }
        }
        _ => {}
    }
}

/// Writes the fields of the stage `parsed` into an open object.
pub fn choices(json: &mut Json, choices: &Choices) {
    json.key("remaining").literal(&choices.remaining);
    json.key("discriminants").array(&choices.discriminants, discriminant);
    json.key("defeats").array(&choices.defeats, defeat);
    json.key("analyses").array(&choices.analyses, chosen);
}

fn discriminant(json: &mut Json, discriminant: &Discriminant) {
    json.object(|json| {
        json.key("id").literal(discriminant.id);
        json.key("kind").string(discriminant.kind.name());
        json.key("description").string(&discriminant.description);
        span(json.key("span"), &discriminant.span);
        discriminant.head.iter().for_each(|head| span(json.key("head"), head));
        json.key("count").literal(&discriminant.count);
        json.key("group").literal(discriminant.group);
    });
}

fn defeat(json: &mut Json, defeat: &Defeat) {
    json.object(|json| {
        json.key("marks").strings(&defeat.marks);
        json.key("count").literal(&defeat.count);
    });
}

fn chosen(json: &mut Json, chosen: &Chosen) {
    json.object(|json| {
        json.key("discriminants").array(&chosen.discriminants, |json, id| json.literal(id));
        if let Some(loss) = &chosen.loss {
            json.key("loss").object(|json| {
                json.key("marks").strings(&loss.marks);
                json.key("preference").literal(loss.is_preference);
                json.key("own").literal(loss.own);
                json.key("best").literal(loss.best);
                json.key("spans").array(&loss.spans, span);
            });
        }
        json.key("analysis").analysis(&chosen.analysis);
    });
}
