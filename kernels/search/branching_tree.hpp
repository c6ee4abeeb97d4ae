// Depth-first branch and bound on the Gilmore-Lawler bound, in whole numbers or in floats.
//
// A node is a QAP on the facilities and locations that are still free. Their ties to those that are
// placed are in its linear term. The node's bound is a linear assignment problem, whose reduced
// costs bound each child before that is built. As Mautor and Roucairol do, it branches on the
// facility or location that has the fewest children left. Of children that are mirror images of
// each other, only one is kept.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <type_traits>
#include <vector>

namespace qapbench {

template <class Cost>
class BranchingTree {
public:
    std::vector<int> best;  // empty until it finds a permutation that beats `best_cost`
    Cost best_cost;
    Cost floor = std::numeric_limits<Cost>::lowest();  // a lower bound that is known otherwise

    // The matrices are n by n, with their diagonals moved into `linear`. Twins, which can change
    // places at no cost, share a class. An answer counts as better only by `margin` or more, which
    // for floats is a share of the cost.
    BranchingTree(int n, const Cost *flow, const Cost *distance, const Cost *linear,
                  const int *classes, Cost incumbent, Cost margin)
        : best_cost(incumbent), n(n), margin(margin), nodes(n + 1), placed(n), costs(n * n) {
        sides[0].set(n, flow, classes, false);
        sides[1].set(n, distance, classes + n, true);
        Node &root = nodes[0];
        root.linear.assign(linear, linear + n * n);
        for (auto &free : root.free) free.resize(n), std::iota(free.begin(), free.end(), 0);
    }

    // A symmetry of the facilities (side 0) or the locations gives the class of each one's image.
    void add_symmetry(int side, const int *images) {
        nodes[0].symmetries[side].push_back(sides[side].images.size());
        for (int i = 0; i < n; i++) sides[side].images.push_back(images[i]);
    }

    // Bounds one node. False if there is none left, and then the best permutation is optimal.
    bool step() {
        for (; depth >= 0; depth--) {
            std::vector<Child> &children = nodes[depth].children;
            if (!children.empty() && can_improve(children.back().bound)) break;
        }
        if ((depth < 0 && begun) || !can_improve(floor)) return false;
        if (begun) enter_child();
        begun = true, depth++;
        bound_and_branch(nodes[depth]);
        return true;
    }

    // No permutation costs less. Call it after the first step.
    Cost lower_bound() const {
        Cost least = best_cost;
        for (int level = 0; level <= depth; level++)
            for (const Child &child : nodes[level].children) least = std::min(least, child.bound);
        return std::max(least, floor);
    }

private:
    static constexpr Cost UNREACHED = std::numeric_limits<Cost>::max();

    struct Child {
        int row, column;
        Cost bound;
    };
    struct Node {
        std::vector<int> free[2];        // facilities, which are its rows, and locations
        std::vector<int> symmetries[2];  // those that move nothing placed, as offsets in `images`
        std::vector<Cost> linear;
        Cost paid = 0, bound = std::numeric_limits<Cost>::lowest();
        std::vector<Child> children;  // those not yet entered, the most promising last
    };
    struct Side {
        std::vector<Cost> matrix, sorted;
        std::vector<int> order, classes, twins, images;
        std::vector<char> is_free;

        void set(int n, const Cost *entries, const int *twin_classes, bool falling) {
            matrix.assign(entries, entries + n * n), classes.assign(twin_classes, twin_classes + n);
            sorted.resize(n * n + 1), order.resize(n * n);
            for (int i = 0; i < n; i++) {
                const Cost *row = entries + i * n;
                int *first = &order[i * n];
                for (int k = 0; k < n; k++) {  // An insertion sort compiles to little code.
                    int at = k;
                    for (; at > 0 && (row[k] < row[first[at - 1]]) != falling; at--)
                        first[at] = first[at - 1];
                    first[at] = k;
                }
            }
        }
        // Sets row r of `sorted` to the entries from free[r] to the other free ones, in order.
        void sort_free(int n, const std::vector<int> &free) {
            is_free.assign(n, false), twins.assign(n, 0);
            for (int i : free) is_free[i] = true, twins[classes[i]]++;
            Cost *out = sorted.data();
            for (int i : free)
                for (int k = 0; k < n; k++) {
                    const int other = order[i * n + k];
                    *out = matrix[i * n + other];
                    out += is_free[other] & (other != i);
                }
        }
    };

    const int n;
    const Cost margin;
    Side sides[2];
    std::vector<Node> nodes;  // the path from the root
    int depth = -1;
    bool begun = false;
    std::vector<int> placed, row_of, before;
    std::vector<Cost> costs, row_price, column_price, slack;
    std::vector<char> reached;

    bool can_improve(Cost bound) const {
        const Cost step = std::is_integral_v<Cost> ? margin : margin * std::abs(best_cost);
        return bound < best_cost && bound <= best_cost - step;
    }
    Cost a(int i, int j) const { return sides[0].matrix[i * n + j]; }
    Cost b(int i, int j) const { return sides[1].matrix[i * n + j]; }

    void enter_child() {
        Node &parent = nodes[depth], &node = nodes[depth + 1];
        const Child child = parent.children.back();
        parent.children.pop_back();
        const int m = n - depth, u = parent.free[0][child.row], x = parent.free[1][child.column];
        placed[u] = x;
        node.paid = parent.paid + parent.linear[child.row * m + child.column];
        node.bound = child.bound;
        node.linear.resize((m - 1) * (m - 1));
        Cost *out = node.linear.data();
        for (int r = 0; r < m; r++)
            for (int c = 0; c < m && r != child.row; c++) {
                const int v = parent.free[0][r], y = parent.free[1][c];
                if (c == child.column) continue;
                *out++ = parent.linear[r * m + c] + a(u, v) * b(x, y) + a(v, u) * b(y, x);
            }
        for (int side : {0, 1}) {
            node.free[side] = parent.free[side];
            node.free[side].erase(node.free[side].begin() + (side ? child.column : child.row));
            const int moved = side ? x : u;
            node.symmetries[side].clear();
            for (int at : parent.symmetries[side])
                if (sides[side].images[at + moved] == sides[side].classes[moved])
                    node.symmetries[side].push_back(at);
        }
    }

    void bound_and_branch(Node &node) {
        const int m = n - depth;
        node.children.clear();
        for (int side : {0, 1}) sides[side].sort_free(n, node.free[side]);
        for (int r = 0; r < m; r++)
            for (int c = 0; c < m; c++) {
                const Cost *flows = &sides[0].sorted[r * (m - 1)];
                const Cost *distances = &sides[1].sorted[c * (m - 1)];
                costs[r * m + c] =
                    std::inner_product(flows, flows + m - 1, distances, node.linear[r * m + c]);
            }
        assign(m);
        Cost bound = node.paid;
        for (int c = 0; c < m; c++) bound += costs[row_of[c] * m + c];
        if (!can_improve(bound)) return;
        try_assignment(node, m);
        if (m == 1 || !can_improve(bound)) return;
        for (int r = 0; r < m; r++)
            for (int c = 0; c < m; c++) {
                const Cost reduced = costs[r * m + c] - row_price[r] - column_price[c];
                const Cost added = std::clamp<Cost>(reduced, 0, best_cost - bound);
                costs[r * m + c] = std::max(node.bound, bound + added);
            }
        branch(node, m);
    }

    // The Hungarian method, by shortest augmenting paths. Column m stands for the new row.
    void assign(int m) {
        row_of.assign(m + 1, -1), before.resize(m);
        row_price.assign(m, 0), column_price.assign(m + 1, 0);
        for (int row = 0; row < m; row++) {
            int column = m;
            row_of[m] = row;
            slack.assign(m, UNREACHED), reached.assign(m + 1, false);
            while (row_of[column] >= 0) {
                const int r = row_of[column];
                int nearest = 0;
                Cost least = UNREACHED;
                reached[column] = true;
                for (int c = 0; c < m; c++) {
                    if (reached[c]) continue;
                    const Cost reduced = costs[r * m + c] - row_price[r] - column_price[c];
                    if (reduced < slack[c]) slack[c] = reduced, before[c] = column;
                    if (slack[c] < least) least = slack[c], nearest = c;
                }
                row_price[row] += least;
                for (int c = 0; c < m; c++) {
                    if (reached[c])
                        row_price[row_of[c]] += least, column_price[c] -= least;
                    else
                        slack[c] -= least;
                }
                column = nearest;
            }
            for (; column != m; column = before[column]) row_of[column] = row_of[before[column]];
        }
    }

    // The answer to the linear problem is a permutation too, and may be the best so far.
    void try_assignment(const Node &node, int m) {
        const auto &[facilities, locations] = node.free;
        Cost cost = node.paid;
        for (int c = 0; c < m; c++) {
            placed[facilities[row_of[c]]] = locations[c];
            cost += node.linear[row_of[c] * m + c];
            for (int d = 0; d < m; d++)
                cost +=
                    a(facilities[row_of[c]], facilities[row_of[d]]) * b(locations[c], locations[d]);
        }
        if (can_improve(cost)) best_cost = cost, best = placed;
    }

    // By now `costs` holds the bound of each possible child.
    void branch(Node &node, int m) {
        int best_side = 0, best_line = 0;
        std::pair<int, double> least{std::numeric_limits<int>::max(), 0};
        for (int side : {0, 1})
            for (int line = 0; line < m; line++) {
                int count = 0;
                double room = 0;
                each_child(node, m, side, line,
                           [&](Child child) { count++, room += double(best_cost - child.bound); });
                // To place one of several twins would leave the same choice for each of the others.
                count *= sides[side].twins[sides[side].classes[node.free[side][line]]];
                if (std::pair(count, room) < least)
                    least = {count, room}, best_side = side, best_line = line;
            }
        each_child(node, m, best_side, best_line, [&](Child child) {
            auto place = node.children.begin();
            while (place != node.children.end() && place->bound > child.bound) place++;
            node.children.insert(place, child);
        });
    }

    bool has_earlier_image(const Node &node, int side, int k) const {
        const int index = node.free[side][k];
        for (int at : node.symmetries[side])
            if (sides[side].images[at + index] < sides[side].classes[index]) return true;
        return false;
    }

    // The children in one row or column that can improve. Of twins, only the first is needed, and
    // so it is of mirror images.
    template <class Visit>
    void each_child(const Node &node, int m, int side, int line, Visit visit) {
        reached.assign(n, false);
        for (int k = 0; k < m; k++) {
            const int row = side ? k : line, column = side ? line : k;
            char &seen = reached[sides[!side].classes[node.free[!side][k]]];
            if (!seen && can_improve(costs[row * m + column]) && !has_earlier_image(node, !side, k))
                visit(Child{row, column, costs[row * m + column]});
            seen = true;
        }
    }
};

}  // namespace qapbench
