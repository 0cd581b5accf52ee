//! Draws cases that reach the corners of filters, blocks and indexes.
//!
//! ```text
//! draw a text from a few textures, and queries that resemble it
//! plant windows that just match and that just fail, also at both ends
//! while the oracle would take too long: cut the text, and plant again
//! ```

mod draw;
mod focus;
mod genome;
mod plant;
mod query;
mod shape;
mod text;

pub use focus::Focus;
pub use shape::Shape;
