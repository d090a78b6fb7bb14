//! The commands of a script that work on its stack of networks and take no argument.

use foma::constructions as fsm;
use foma::options::FomaOptions;
use foma::types::Fsm;

use super::patience::{STACK, Work, bounded};

#[derive(Clone, Copy)]
pub enum Operation {
    Reorder(fn(&mut Vec<Fsm>)),
    /// Replaces the top network.
    Unary(fn(&FomaOptions, Fsm) -> Fsm),
    /// Replaces the top two. The top one is the first operand.
    Binary(fn(&FomaOptions, Fsm, Fsm) -> Fsm),
    /// Folds the whole stack into one network, from the top down.
    Fold(fn(&FomaOptions, Fsm, Fsm) -> Fsm),
}

/// The operation of a command, without its closing `net` or `stack`.
pub fn operation(command: &str) -> Option<Operation> {
    use Operation::{Binary, Fold, Reorder, Unary};
    Some(match command {
        "clear" => Reorder(Vec::clear),
        "pop" => Reorder(|stack| _ = stack.pop()),
        "turn" => Reorder(|stack| stack.reverse()),
        "rotate" => Reorder(|stack| {
            let top = stack.pop();
            stack.splice(..0, top);
        }),
        "compose" => Fold(fsm::fsm_compose),
        "concatenate" => Fold(fsm::fsm_concat),
        "intersect" | "conjunct" => Fold(fsm::fsm_intersect),
        "shuffle" => Fold(fsm::fsm_shuffle),
        "union" | "disjunct" => Fold(fsm::fsm_union),
        "crossproduct" => Binary(fsm::fsm_cross_product),
        "minus" => Binary(fsm::fsm_minus),
        "ignore" => Binary(|options, a, b| fsm::fsm_ignore(options, a, b, foma::types::OP_IGNORE_ALL)),
        "complete" => Unary(fsm::fsm_complete),
        "negate" => Unary(fsm::fsm_complement),
        "one-plus" => Unary(fsm::fsm_kleene_plus),
        "zero-plus" => Unary(fsm::fsm_kleene_star),
        "letter machine" => Unary(fsm::fsm_letter_machine),
        "twosided flag-diacritics" | "tfd" => Unary(foma::flags::flag_twosided),
        "eliminate flags" => Unary(|options, net| foma::flags::flag_eliminate(options, net, None)),
        "invert" => Unary(|_, net| fsm::fsm_invert(net)),
        "reverse" => Unary(|_, net| foma::reverse::fsm_reverse(net)),
        "upper-side" => Unary(|_, net| foma::extract::fsm_upper(net)),
        "lower-side" => Unary(|_, net| foma::extract::fsm_lower(net)),
        "sigma" => Unary(|_, net| foma::structures::fsm_sigma_net(net)),
        "label" => Unary(|_, net| foma::structures::fsm_sigma_pairs_net(net)),
        // These change only how a network is stored, and every result is minimized.
        "minimize" | "minimise" | "determinize" | "determinise" | "epsilon-remove" | "prune" | "cleanup" | "sort"
        | "sort in" | "sort out" | "optimize" | "unoptimize" | "compact" | "compact sigma" => Unary(|_, net| net),
        _ => return None,
    })
}

pub fn pop(stack: &mut Vec<Fsm>) -> Result<Fsm, String> {
    stack.pop().ok_or_else(|| "there are too few networks on the stack for this".into())
}

/// Pushes the minimal form of what `work` makes.
pub fn push(
    stack: &mut Vec<Fsm>,
    options: &FomaOptions,
    work: impl FnOnce(&FomaOptions) -> Fsm + Send + 'static,
) -> Result<(), String> {
    let options = options.clone();
    bounded(STACK, Work::Operation, move || Some(foma::minimize::fsm_minimize(&options, work(&options))))
        .map(|net| stack.push(net))
}

pub fn apply(operation: Operation, stack: &mut Vec<Fsm>, options: &FomaOptions) -> Result<(), String> {
    match operation {
        Operation::Reorder(reorder) => reorder(stack),
        Operation::Unary(unary) => {
            let top = pop(stack)?;
            push(stack, options, move |options| unary(options, top))?;
        }
        Operation::Binary(binary) => {
            let (top, second) = (pop(stack)?, pop(stack)?);
            push(stack, options, move |options| binary(options, top, second))?;
        }
        Operation::Fold(binary) => {
            while stack.len() != 1 {
                apply(Operation::Binary(binary), stack, options)?;
            }
        }
    }
    Ok(())
}
