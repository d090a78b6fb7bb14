//! Passes networks to and from the `foma` crate, and turns its complaints into values.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use foma::dynarray;
use foma::types::Fsm;
use rustc_hash::FxHashMap;
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::transducer::network::{Builder, RESERVED, Transducer};

/// The crate numbers symbols in 16 bits, and keeps a table of all their pairs.
pub const MAX_SYMBOLS: usize = 16_000;

pub fn from_foma(net: &Fsm) -> Transducer {
    let start = net.states.blocks().iter().find(|block| block.start_state == 1);
    let mut builder = Builder::starting_at(start.map_or(0, |block| block.state_no as u32));
    let mut symbols: FxHashMap<i32, u32> = (0..).zip(0..RESERVED.len() as u32).collect();
    for entry in net.sigma.iter().filter(|entry| entry.number >= 0) {
        symbols.entry(entry.number).or_insert_with(|| builder.symbol(&entry.symbol));
    }
    for (block, arcs) in net.states.iter_blocks() {
        if block.final_state == 1 {
            builder.accept(block.state_no as u32);
        }
        for arc in arcs.iter().filter(|arc| arc.target >= 0) {
            let [upper, lower] = [arc.r#in, arc.out].map(|code| symbols[&code.into()]);
            builder.arc(block.state_no as u32, upper, lower, arc.target as u32);
        }
    }
    builder.finish()
}

pub fn to_foma(transducer: &Transducer) -> Result<Fsm, String> {
    if transducer.symbols.len() > MAX_SYMBOLS {
        return Err("a script cannot work on a network with more than 16,000 symbols".into());
    }
    let mut handle = dynarray::fsm_construct_init("");
    // A reserved symbol in the alphabet tells the crate that some arc has it.
    let arcs = || transducer.states.iter().flat_map(|state| &state.arcs);
    for (name, symbol) in transducer.symbols.iter().zip(0..) {
        if symbol as usize >= RESERVED.len() || arcs().any(|arc| arc.upper == symbol || arc.lower == symbol) {
            dynarray::fsm_construct_add_symbol(&mut handle, name);
        }
    }
    dynarray::fsm_construct_set_initial(&mut handle, 0);
    for (state, source) in transducer.states.iter().zip(0..) {
        if state.accepts {
            dynarray::fsm_construct_set_final(&mut handle, source);
        }
        for arc in &state.arcs {
            let [target, upper, lower] = [arc.target, arc.upper, arc.lower].map(|number| number as i32);
            dynarray::fsm_construct_add_arc_nums(&mut handle, source, target, upper, lower);
        }
    }
    Ok(dynarray::fsm_construct_done(handle))
}

/// Keeps the first error that the crate logs, which is its only way to say why it failed.
struct FirstError(Arc<Mutex<Option<String>>>);

impl<S: Subscriber> Layer<S> for FirstError {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        if *event.metadata().level() == Level::ERROR
            && let Ok(mut first) = self.0.lock()
        {
            event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| _ = first.get_or_insert(format!("{value:?}")));
        }
    }
}

fn reworded(error: &str) -> String {
    let call = error.strip_prefix("function ").and_then(|rest| rest.strip_suffix(") not defined!")?.rsplit_once('@'));
    match call {
        Some((name, _)) => {
            format!("no function {name} with these arguments is defined, and xfst's built-in ones are not available")
        }
        None => error.trim_start_matches("Syntax error: ").to_owned(),
    }
}

/// Runs `work`, which calls the crate, and fails if that logs an error, gives nothing or panics.
pub fn guarded<T>(work: impl FnOnce() -> Option<T>) -> Result<T, String> {
    let first = Arc::new(Mutex::new(None));
    let subscriber = tracing_subscriber::registry().with(FirstError(first.clone()));
    let outcome = tracing::subscriber::with_default(subscriber, || catch_unwind(AssertUnwindSafe(work)));
    match (outcome, first.lock().ok().and_then(|mut first| first.take())) {
        (_, Some(error)) => Err(reworded(&error)),
        (Ok(Some(result)), None) => Ok(result),
        _ => Err("the foma library could not compile this".into()),
    }
}
