//! Regionalisation by cutting a minimum spanning tree (Assuncao, Neves, Camara and Freitas 2006).

pub mod dissimilarity;
pub mod pruning;
pub mod tree;
