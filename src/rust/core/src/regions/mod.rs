//! Spanning trees, and regions cut from them.
