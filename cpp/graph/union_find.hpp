// Disjoint sets in which a parent's number is below its child's. So one pass upwards, in which each
// node takes its parent's parent, finds every root.
#pragma once

#include <utility>

#include "graph/view.hpp"

namespace netsway {

// Unites the sets of u and v, by Rem's algorithm with splicing. A form without branches is no
// faster: it waits on its stores.
inline void join(NodeId* parent, NodeId u, NodeId v) {
  while (parent[u] != parent[v]) {
    if (parent[u] < parent[v]) std::swap(u, v);
    const NodeId above = parent[u];
    parent[u] = parent[v];
    if (above == u) return;
    u = above;
  }
}

}  // namespace netsway
