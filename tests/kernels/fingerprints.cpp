// Prints a hash of what each piece of the kernels' C++ computes, for `make arm` to compare.
//
// It works on a thread with a small stack, as musl gives.
#include <pthread.h>

#include "grasp/candidates.hpp"
#include "pallet/overlap_grid.hpp"
#include "search/branching_tree.hpp"
#include "swap/table_paths.cpp"
#include "table_fingerprint.hpp"

static void candidates(int n) {
    const Numbers flow = random_terms(n, 2, 1000), distance = random_terms(n, 2, 1000);
    greedy::Candidates costs(n, flow.data(), distance.data(), nullptr);
    for (greedy::Weighting kind : {greedy::EVEN, greedy::FALLING, greedy::INVERSE})
        for (costs.reset(); costs.size > 1;) {
            see(1e6 * costs.weigh((costs.lowest + costs.highest) / 2, kind));
            const double across = below(100) / 100.0, down = below(100) / 100.0;
            const greedy::Cell cell = costs.draw_weighted(across, down);
            see(costs.cost(cell)), costs.place(cell);
        }
    print("candidates", n);
}

static void overlap_grid(int scale) {
    std::vector<std::int64_t> corners;
    for (int at = 0; at < 21; at++) corners.push_back(at * scale);
    const std::unique_ptr<OverlapGrid> grid(new_overlap_grid(
        {{5 * scale, 3 * scale, corners, corners}, {3 * scale, 5 * scale, corners, corners}},
        1000LL * scale * scale));
    std::vector<int> positions(grid->cells());
    grid->clear();
    for (int boxes = 0; boxes < 40; boxes++) {
        const std::int64_t least = grid->draft_without(-1);
        const int count = grid->collect(least, -1, positions.data());
        see(least), see(count), see(grid->least_above(least));
        grid->commit_draft_with(positions[below(count)]);
    }
    print("overlap grid", scale);
}

template <class Cost>
static void branching_tree(int n) {
    const Numbers both = random_terms(n, 2, 50), other = random_terms(n, 1, 50);
    std::vector<Cost> flow(n * n), distance(other.begin(), other.end()), linear(n * n);
    for (int at = 0; at < n * n; at++) flow[at] = Cost(both[at]) / 3;
    std::vector<int> classes(2 * n);
    for (int at = 0; at < 2 * n; at++) classes[at] = at % n;
    BranchingTree<Cost> tree(n, flow.data(), distance.data(), linear.data(), classes.data(), 1e9,
                             0);
    while (tree.step()) see(1000 * tree.lower_bound());
    print("branching tree", n);
}

static void *run(void *) {
    for (int n : {2, 9, 30, 70})
        for (int terms : {1, 2}) {
            swap_table(new_packed_instance, n, terms, 16, 8, true);
            swap_table(new_packed_instance, n, terms, 32, 1000, true);
            swap_table(new_packed_instance, n, terms, 32, 1000, false);
            swap_table(new_packed_instance, n, terms, 64, 1 << 24, true);
        }
    swap_table(new_packed_instance, 2000, 1, 64, 1 << 20, false, 2);
    candidates(37);
    for (int scale : {1, 100, 100000}) overlap_grid(scale);
    branching_tree<cost_t>(8), branching_tree<double>(8);
    return nullptr;
}

int main() {
    pthread_attr_t small;
    pthread_t thread;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 128 << 10);
    return pthread_create(&thread, &small, run, nullptr) || pthread_join(thread, nullptr);
}
