// Sets of nodes and values by node, which can be listed and cleared in the time of those in use.
#pragma once

#include <span>
#include <vector>

#include "graph/view.hpp"

namespace netsway {

// Its members stand in the order of their insertion and never move, so it also serves as the queue
// of a breadth-first search.
class NodeSet {
 public:
  explicit NodeSet(NodeId n) : members_(n + 1), holds_(n) {}

  // A branch would be mispredicted half of the time. So v is always written behind the members,
  // where there is a spare place, and the size grows only if it is new.
  void insert(NodeId v) {
    members_[size_] = v;
    size_ += !holds_[v];
    holds_[v] = 1;
  }
  bool contains(NodeId v) const { return holds_[v]; }
  std::span<const NodeId> members() const { return {members_.data(), size_}; }
  // Removes all but the first `count` members.
  void keep_first(std::size_t count) {
    for (NodeId v : members().subspan(count)) holds_[v] = 0;
    size_ = count;
  }
  void clear() { keep_first(0); }

 private:
  std::vector<NodeId> members_;
  std::vector<std::uint16_t> holds_;  // not bytes, whose stores may alias anything
  std::size_t size_ = 0;
};

// Non-negative values by node. Its support is the nodes that at() has been asked for.
class SparseVector {
 public:
  explicit SparseVector(NodeId n) : values_(n), support_(n) {}

  double operator[](NodeId v) const { return values_[v]; }
  double& at(NodeId v) {
    support_.insert(v);
    return values_[v];
  }
  std::span<const NodeId> support() const { return support_.members(); }
  void clear() {
    for (NodeId v : support()) values_[v] = 0;
    support_.clear();
  }

  // For writing all cells at once; call rescan() afterwards.
  double* data() { return values_.data(); }
  void rescan() {
    for (NodeId v = 0; v < values_.size(); ++v)
      if (values_[v] != 0) support_.insert(v);
  }

 private:
  std::vector<double> values_;
  NodeSet support_;
};

}  // namespace netsway
