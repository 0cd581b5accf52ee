//! Scoring one window. Filters propose windows, and this decides.

pub(crate) mod plain;
