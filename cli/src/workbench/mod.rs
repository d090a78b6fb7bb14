//! `serve`: the browser workbench. Its page is in `cli/page`, and `docs/workbench.md` gives its routes.
//!
//! The [`server`] reads a request with [`http`], has the [`guard`] admit it, and gives it to the
//! [`routes`] as a [`job`]. Meanwhile [`watch`] keeps the [`project`] compiled.

mod assets;
mod export;
mod figure;
mod generating;
mod guard;
mod http;
mod job;
mod parsing;
mod project;
mod routes;
pub mod server;
mod sources;
mod testing;
mod watch;
