// How many nodes each node of a directed graph reaches.
//
// Strong components are found by Tarjan's method, which finishes each after all that it leads to.
// A component with one way out adds its size to that successor's count. The others need a search,
// and most of those would cross the largest component's whole shadow, which is counted once.
#pragma once

#include <algorithm>

#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {

class ReachCounts {
 public:
  explicit ReachCounts(NodeId n) : n_(n), component_(n), low_(n), seen_(n), shadow_(n) {}

  void count(const std::vector<EdgeId>& offsets, const std::vector<NodeId>& heads) {
    const NodeId sinks = number_sinks(offsets);
    condense(offsets, heads);
    const NodeId largest = std::max_element(size_.begin() + sinks, size_.end()) - size_.begin();
    reach_.assign(size_.size(), 1);
    above_.assign(size_.size(), false);
    for (NodeId c = sinks; c < size_.size(); ++c) {
      const auto next = successors(c);
      above_[c] = c == largest || std::ranges::any_of(next, [&](NodeId d) { return above_[d]; });
      if (c == largest)
        reach_[c] = search(c, shadow_, false);
      else if (next.size() <= 1)
        reach_[c] = size_[c] + (next.empty() ? 0 : reach_[next[0]]);
      else
        reach_[c] = search(c, seen_, above_[c]) + (above_[c] ? reach_[largest] : 0);
    }
  }

  double operator[](NodeId v) const { return reach_[component_[v]]; }

 private:
  struct Frame {
    NodeId node, number;
    EdgeId next;
  };

  std::span<const NodeId> successors(NodeId c) const {
    return {links_.data() + starts_[c], links_.data() + starts_[c + 1]};
  }

  NodeId search(NodeId from, NodeSet& found, bool skip_shadow) {
    found.clear();
    found.insert(from);
    NodeId nodes = 0;
    for (std::size_t i = 0; i < found.members().size(); ++i) {
      for (NodeId d : successors(found.members()[i]))
        if (!skip_shadow || !shadow_.contains(d)) found.insert(d);
      nodes += size_[found.members()[i]];
    }
    steps_.add(4 * found.members().size());
    return nodes;
  }

  // Most nodes have no live edge out. They become the first components, with no branch to
  // mispredict.
  NodeId number_sinks(const std::vector<EdgeId>& offsets) {
    NodeId sinks = 0;
    roots_.resize(n_);
    for (NodeId v = 0; v < n_; ++v) {
      const bool sink = offsets[v] == offsets[v + 1];
      low_[v] = -NodeId{sink};
      roots_[v - sinks] = v;
      component_[v] = sinks;
      sinks += sink;
    }
    roots_.resize(n_ - sinks);
    size_.assign(sinks, 1);
    starts_.assign(sinks + 1, 0);
    links_.clear();
    return sinks;
  }

  // low_ is 0 before a node is met, and kNoNode once its component is finished.
  void condense(const std::vector<EdgeId>& offsets, const std::vector<NodeId>& heads) {
    NodeId numbered = 0;
    const auto enter = [&](NodeId v) {
      steps_.add(8);
      path_.push_back({v, low_[v] = ++numbered, offsets[v]});
      open_.push_back(v);
    };
    for (NodeId root : roots_) {
      if (low_[root] == 0) enter(root);
      while (!path_.empty()) {
        Frame& last = path_.back();
        const NodeId u = last.node;
        for (; last.next < offsets[u + 1] && low_[heads[last.next]] != 0; ++last.next)
          low_[u] = std::min(low_[u], low_[heads[last.next]]);
        if (last.next < offsets[u + 1]) {
          enter(heads[last.next]);
          continue;
        }
        if (low_[u] == last.number) finish(u, offsets, heads);
        path_.pop_back();
      }
    }
  }

  void finish(NodeId root, const std::vector<EdgeId>& offsets, const std::vector<NodeId>& heads) {
    const NodeId c = size_.size();
    std::size_t first = open_.size();
    do {
      component_[open_[--first]] = c;
      low_[open_[first]] = kNoNode;
    } while (open_[first] != root);
    seen_.clear();
    seen_.insert(c);
    for (NodeId u : std::span(open_).subspan(first))
      for (EdgeId e = offsets[u]; e < offsets[u + 1]; ++e) seen_.insert(component_[heads[e]]);
    for (NodeId d : seen_.members().subspan(1)) links_.push_back(d);
    starts_.push_back(links_.size());
    size_.push_back(open_.size() - first);
    open_.resize(first);
  }

  NodeId n_;
  std::vector<NodeId> component_, low_, open_, roots_;
  std::vector<Frame> path_;
  std::vector<NodeId> size_, reach_, links_;  // by component, but for the links
  std::vector<EdgeId> starts_;
  std::vector<char> above_;  // whether it reaches the largest
  NodeSet seen_, shadow_;
  Steps steps_;
};

}  // namespace netsway
