//! AT&T text: a line `source target upper lower` for each arc, and one for each final state.

use super::text::Fault;
use crate::transducer::network::{Builder, EPSILON, Transducer};

enum Row<'t> {
    Arc(u32, u32, [&'t str; 2]),
    Final(u32),
}

/// Tabs part the fields, so that a symbol can be a space; a line without any may use spaces.
fn row(line: &str) -> Option<Row<'_>> {
    let fields: Vec<&str> = match line.contains('\t') {
        true => line.trim_end_matches('\t').split('\t').collect(),
        false => line.split_whitespace().collect(),
    };
    let state = |field: &str| field.trim().parse().ok();
    let (row, weight) = match fields[..] {
        [source, target, upper, lower, ref weight @ ..] => {
            (Row::Arc(state(source)?, state(target)?, [upper, lower]), weight)
        }
        [source, target, both] => (Row::Arc(state(source)?, state(target)?, [both; 2]), &[][..]),
        [last, ref weight @ ..] => (Row::Final(state(last)?), weight),
        [] => return None,
    };
    (weight.len() <= 1 && weight.iter().all(|weight| weight.trim().parse::<f64>().is_ok())).then_some(row)
}

/// Rows without tabs could be spaced text about numbers, so then all must fit.
pub fn is_att(text: &str) -> bool {
    let mut lines = text.trim_end().lines().skip_while(|line| line.is_empty() || line.starts_with('#')).peekable();
    match lines.peek() {
        Some(first) if first.contains('\t') => row(first).is_some(),
        Some(_) => lines.all(|line| line == "--" || row(line).is_some()),
        None => false,
    }
}

fn symbol(builder: &mut Builder, name: &str) -> u32 {
    match name {
        "@0@" | "<eps>" => EPSILON,
        _ if name.contains("@_") => {
            builder.symbol(&name.replace("@_SPACE_@", " ").replace("@_TAB_@", "\t").replace("@_COLON_@", ":"))
        }
        _ => builder.symbol(name),
    }
}

/// State 0 is the start, as foma and HFST have it; failing that, the state on the first line.
fn network(rows: &[Row<'_>]) -> Transducer {
    let mut sources = rows.iter().map(|(Row::Arc(state, ..) | Row::Final(state))| *state);
    let first = sources.clone().next().unwrap_or(0);
    let mut builder = Builder::starting_at(sources.find(|&state| state == 0).unwrap_or(first));
    for row in rows {
        match *row {
            Row::Arc(source, target, names) => {
                let [upper, lower] = names.map(|name| symbol(&mut builder, name));
                builder.arc(source, upper, lower, target);
            }
            Row::Final(state) => builder.accept(state),
        }
    }
    builder.finish()
}

/// A line `--` stands between networks.
pub fn read(text: &str) -> Result<Vec<Transducer>, Fault<'_>> {
    let (mut networks, mut rows) = (Vec::new(), Vec::new());
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        if line == "--" {
            networks.push(network(&std::mem::take(&mut rows)));
            continue;
        }
        let expected = "a line of AT&T text is `source target upper lower` or a final state, with an optional weight";
        rows.push(row(line).ok_or_else(|| (line, expected.into()))?);
    }
    networks.extend((networks.is_empty() || !rows.is_empty()).then(|| network(&rows)));
    Ok(networks)
}
