//! Connected components, whatever the direction of the links.

use super::Graph;

/// Each site's component, numbered in the order of first appearance.
pub fn components(graph: &Graph) -> Vec<u32> {
    // Union-find in which a root is always the lowest site of its set.
    let mut parent: Vec<u32> = (0..graph.sites() as u32).collect();
    fn root(parent: &mut [u32], mut site: usize) -> usize {
        while parent[site] as usize != site {
            parent[site] = parent[parent[site] as usize];
            site = parent[site] as usize;
        }
        site
    }
    for (site, other) in graph.links() {
        let (a, b) = (root(&mut parent, site), root(&mut parent, other));
        parent[a.max(b)] = a.min(b) as u32;
    }
    let mut count = 0;
    for site in 0..parent.len() {
        let is_root = parent[site] as usize == site;
        parent[site] = if is_root { count } else { parent[parent[site] as usize] };
        count += u32::from(is_root);
    }
    parent
}
