// The Python tests check the numbers against brute force. These run every kernel where the
// sanitizers can watch it.
#include <doctest/doctest.h>

#include <fstream>

#include "every_kernel.hpp"
#include "graph/peeling.hpp"
#include "graph/probes.hpp"
#include "lric/subset_sums.hpp"
#include "text/row_sums.hpp"
#include "text/scanner.hpp"

using namespace netsway;

TEST_CASE("the same bits on any threads, and the same numbers on any instruction set") {
  for (const auto& kernel : every_kernel(70)) {
    INFO(kernel.first);
    const auto expected = outputs(kernel.second, Isa::baseline, 1);
    CHECK(std::ranges::any_of(expected, [](double x) { return x != 0; }));
    CHECK(outputs(kernel.second, Isa::baseline, 3) == expected);
    for (const auto& set : kInstructionSets) {
      if (!cpu_supports(set.first)) continue;
      const auto near = [](double a, double b) {
        return std::abs(a - b) <= 1e-12 * (1 + std::abs(b));
      };
      CHECK(std::ranges::equal(outputs(kernel.second, set.first, 2), expected, near));
    }
  }
}

// .ci/portability compares these lines between builds.
TEST_CASE("digests of the baseline's results") {
  const char* path = std::getenv("NETSWAY_DIGESTS");
  std::ofstream file(path ? path : "", std::ios::binary);
  for (const auto& [name, job] : every_kernel(70)) {
    std::uint64_t digest = 0;
    for (double x : outputs(job, Isa::baseline, 1))
      digest = (digest ^ std::bit_cast<std::uint64_t>(x)) * 0x100000001b3 + 1;
    CHECK(digest != 0);
    file << name << ' ' << digest << '\n';
  }
}

TEST_CASE("numbers are read alike without from_chars") {
  const std::pair<std::string_view, double> good[] = {
      {"-1.25e3", -1250},    {".5", 0.5}, {"5.", 5},
      {"1E+2", 100},         {"0e9", 0},  {"0.1234567890123456789", 0.1234567890123456789},
      {"2.5e-300", 2.5e-300}};
  double value = 0;
  for (const auto& [text, expected] : good)
    CHECK((parse_without_from_chars(text, value) && value == expected));
  for (std::string_view bad :
       {"", "-", ".", "e5", "1e", "1e+-2", "+1", "1.2.3", "1-2", ".-1", "1e999", "1e-999"})
    CHECK_FALSE(parse_without_from_chars(bad, value));
}

TEST_CASE("threads read a long list and build its rows") {
  constexpr NodeId kNodes = 1 << 16;
  std::string text;
  for (NodeId v = 0; v < kNodes; ++v)
    text += "node " + std::to_string(v) + ",node " + std::to_string(v / 2) + ",0.5\n";
  Scanner scanner({}, {Use::node, Use::node, Use::amount});
  const auto columns = scanner.scan(text, {}).columns;
  REQUIRE(scanner.dictionary(0).size() == kNodes);
  std::vector<NodeId> tails, heads;
  for (int copy = 0; copy < 16; ++copy) {
    tails.insert(tails.end(), columns[0].codes.begin(), columns[0].codes.end());
    heads.insert(heads.end(), columns[1].codes.begin(), columns[1].codes.end());
  }
  const Csr tree = from_edges(kNodes, tails, heads, {}, Combine::sum);
  CHECK(tree.edge_count() == kNodes - 1);
  CHECK(tree.weight(kNodes - 1, kNodes / 2 - 1) == 16);
}

TEST_CASE("malformed graphs are refused") {
  CHECK_THROWS(Csr({}, {}, {}));
  CHECK_THROWS(Csr({0, 2, 1}, {1}, {1}));
  CHECK_THROWS(Csr({0, 1, 1}, {2}, {1}));
  CHECK_THROWS(Csr({0, 1, 1}, {0}, {1}));
  CHECK_THROWS(Csr({0, 1, 1}, {1}, {-1}));
  CHECK_THROWS(from_edges(2, std::vector<NodeId>{0}, std::vector<NodeId>{5}, {}, Combine::sum));
}

TEST_CASE("runs of subset sums answer to within their gap") {
  const std::vector<Units> weights{3, 40, 41, 97, 300, 310};
  SubsetSums sums;
  sums.reset(5, 1000, false, 0);
  std::vector<Units> all{0};
  for (Units w : weights) {
    sums.add(w);
    for (Units sum : std::vector(all)) all.push_back(sum + w);
  }
  std::ranges::sort(all);
  for (Units need = 0; need <= all.back(); ++need) {
    const Units bound = sums.at_least(need, 0), truth = *std::ranges::lower_bound(all, need);
    CHECK((bound == truth || (bound == need && truth < need + 5)));
  }
}

TEST_CASE("a path of a million nodes overflows no stack") {
  constexpr NodeId kNodes = 1'000'000;
  CsrBuilder path;
  for (NodeId v = 0; v < kNodes; ++v) {
    if (v + 1 < kNodes) path.add(v + 1, 1);
    path.end_row();
  }
  const Csr graph = path.finish();
  CHECK(compute(outbreaks({graph, 1, false}, 1, 0), Isa::baseline)[0] == kNodes);
  double counted = 0;
  run(
      first_half_counts(graph, kNodes - 1), {0, 1, 1, 1, Isa::baseline},
      [&](Partial& partial) { counted = partial[0].values[7]; }, [](std::size_t) {});
  CHECK(counted == 1);
  CHECK(estimate_path_counts(graph, 3)[3] == doctest::Approx(kNodes).epsilon(0.01));
}

TEST_CASE("coalitions, covers and cascades on a small graph") {
  const Csr chain = symmetrized(Csr({0, 1, 2, 2}, {1, 2}, {1, 1}), Combine::max).first;
  CHECK(count_connected_sets(chain, 100) == 6);
  CHECK(coalition_shares(chain, [](auto members) { return members.size(); })[1] ==
        doctest::Approx(1));
  CHECK(greedy_cover(3, {0, 1, -1, 1, -1, 2, -1}, 2).first == std::vector<NodeId>{1, 2});
  CHECK(cascade_steps(chain, {{1, 1, 1}, 3, false}, {0}) == std::vector<double>{0, 1, 2});
}

TEST_CASE("removing nodes from a chain of five") {
  const Csr chain =
      symmetrized(Csr({0, 1, 2, 3, 4, 4}, {1, 2, 3, 4}, {1, 1, 1, 1}), Combine::max).first;
  const std::vector<NodeId> middle_first{2, 0, 1, 3, 4};
  CHECK(largest_after_removals(chain, middle_first) == std::vector<double>{5, 2, 2, 2, 1, 0});
  CHECK(adaptive_degree_order(chain, middle_first) == std::vector<NodeId>{2, 0, 3, 1, 4});
  CHECK(mixed_degrees(chain, 1) == std::vector<double>{1, 2, 2, 2, 1});
  CHECK(elect(chain, 2) == std::vector<NodeId>{1, 3});
}

TEST_CASE("the scanner stays inside any text") {
  const std::string_view alphabet = "12a,,;  \t\n\n\r\"\"-.#%e";
  const char* wanted = std::getenv("NETSWAY_FUZZ_ROUNDS");
  for (long round = 0; round < (wanted ? std::atol(wanted) : 20'000); ++round) {
    Random random(5, round);
    // Long texts, mostly of digits, give the splitter of 64 bytes lines that span its steps.
    const bool is_long = random.below(2);
    std::vector<char> text(random.below(is_long ? 400 : 60));  // on the heap, for the sanitizer
    const double odd_share = is_long ? random.uniform() : 1;
    for (char& c : text)
      c = random.uniform() < odd_share ? alphabet[random.below(alphabet.size())] : '7';
    std::vector<Use> uses(1 + random.below(4));
    for (Use& use : uses) use = static_cast<Use>(random.below(4));
    Scanner scanner({",; "[round % 3], round % 5 ? '\0' : ';', round % 2 == 0}, uses);
    const NumberStyle styles[] = {{'.', ','}, {',', '.'}, {0, 0}};
    const Scanned scanned = scanner.scan({text.data(), text.size()}, styles[random.below(3)]);
    REQUIRE(scanned.end <= text.size());
    for (std::size_t k = 0; k < uses.size(); ++k) {
      const auto& [codes, amounts] = scanned.columns[k];
      const std::size_t rows = uses[k] == Use::amount ? amounts.size() : codes.size();
      REQUIRE(rows == (uses[k] == Use::skip ? 0 : scanned.row_offsets.size()));
      for (NodeId code : codes) REQUIRE(code < scanner.dictionary(k).size());
    }
  }
}

TEST_CASE("sums keep a witness of each value that they pool") {
  RowSums sums(2, 3);
  const std::vector<NodeId> tails_heads_years = {0, 0, 0, 0, 1, 1, 1, 1, 7, 8, 8, 7};
  sums.add(tails_heads_years, std::vector<double>{1, 2, 4, 8});
  CHECK(sums.codes == std::vector<NodeId>{0, 1, 7, 0, 1, 8});
  CHECK(sums.amounts == std::vector<double>{13, 2});
}
