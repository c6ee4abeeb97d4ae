// Numbered boxes that lie on a pallet and may overlap, with their total overlap kept up to date.
#pragma once

#include <memory>
#include <queue>
#include <utility>

#include "pallet/overlap_grid.hpp"

struct OverlappingBoxes {
    static constexpr int NONE = -1;

    std::unique_ptr<OverlapGrid> grid;
    std::vector<int> at;  // each box's position, or NONE once it is dropped
    std::int64_t area = 0, overlap = 0;

    // No length, and no overlap of one box with all the others, may exceed `largest`.
    void set_up(const std::vector<Orientation> &orientations, std::int64_t largest) {
        grid.reset(new_overlap_grid(orientations, largest));
        area = orientations[0].dx * orientations[0].dy;
    }

    // Starts afresh. There must be a position for each entry of `at`.
    void place_all(const std::vector<int> &positions) {
        grid->clear();
        overlap = 0;
        for (int box = 0; box < size(); box++) put(box, positions[box]);
    }

    void put(int box, int position) {
        at[box] = position;
        overlap += grid->at(position);
        grid->add(position, 1);
    }

    void remove(int box) {
        grid->add(at[box], -1);
        overlap -= grid->at(at[box]);
    }

    // Moves a box. The grid's last draft must have been made without this box.
    void move(int box, int position) {
        overlap -= overlap_of(box);
        grid->commit_draft_with(position);
        at[box] = position;
        overlap += overlap_of(box);
    }

    std::int64_t overlap_of(int box) const { return grid->at(at[box]) - area; }

    // The first of the boxes that overlap most.
    int worst() const {
        int chosen = 0;
        for (int box = 1; box < size(); box++)
            if (overlap_of(box) > overlap_of(chosen)) chosen = box;
        return chosen;
    }

    bool touch(int first, int second) const {
        const PlacedBox a = grid->box(at[first]), b = grid->box(at[second]);
        return a.x <= b.x + b.dx && b.x <= a.x + a.dx && a.y <= b.y + b.dy && b.y <= a.y + a.dy;
    }

    // Drops the box with most overlap, again and again, until no two overlap. An entry in the queue
    // may be out of date, but is then too high, so it is enough to check the top one.
    void drop_overlapping() {
        std::priority_queue<std::pair<std::int64_t, int>> queue;
        for (int box = 0; box < size(); box++) queue.emplace(overlap_of(box), -box);
        while (overlap > 0) {
            const std::int64_t queued = queue.top().first;
            const int box = -queue.top().second;
            queue.pop();
            if (overlap_of(box) < queued) {
                queue.emplace(overlap_of(box), -box);
            } else {
                remove(box);
                at[box] = NONE;
            }
        }
    }

private:
    int size() const { return at.size(); }
};
