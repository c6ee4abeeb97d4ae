// What a tabu rule remembers, in O(1) for each event. Items are numbered from 0.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace qapbench {

// Items in the order in which they were last put in.
class AgeQueue {
public:
    // Holds every item, the last one oldest.
    void fill(int count) {
        end = count;
        links.resize(count + 1);
        for (int item = 0; item <= count; item++) links[item] = {item + 1, item - 1};
        links[0].newer = end, links[end].older = 0;
    }
    // At the end of the queue, these two return the `count` that was given to `fill`.
    int oldest() const { return links[end].newer; }
    int after(int item) const { return links[item].newer; }

    void remove(int item) {
        Link &link = links[item];
        if (link.older < 0) return;
        links[link.older].newer = link.newer, links[link.newer].older = link.older;
        link.older = -1;
    }
    void make_newest(int item) {
        remove(item);
        links[item] = {links[end].older, end};
        links[links[end].older].newer = item, links[end].older = item;
    }

private:
    struct Link {
        int older, newer;
    };
    std::vector<Link> links;  // a circular list, in which links[end] is the sentinel
    int end = 0;
};

// Tells which tabu tenures end at each iteration. An entry is a pair of numbers, such as a facility
// and a location. At most two entries may be added in one iteration.
class ExpiryQueue {
public:
    struct Entry {
        int first, second, next;
    };

    // Empties it. No entry will be due more than `longest` iterations ahead.
    void clear(int longest) {
        for (mask = 1; mask <= longest;) mask = 2 * mask + 1;
        heads.assign(mask + 1, -1);
        entries.resize(2 * (mask + 1));
    }
    void add(std::int64_t due, int first, int second) {
        latest = (latest + 1) & (2 * mask + 1);
        entries[latest] = {first, second, heads[due & mask]};
        heads[due & mask] = latest;
    }
    // Removes the entries that are due at this iteration, and returns the first, or null. No
    // iteration may be skipped.
    const Entry *take(std::int64_t iteration) {
        return entry(std::exchange(heads[iteration & mask], -1));
    }
    // The next of the entries that were taken together, or null.
    const Entry *after(const Entry *last) const { return entry(last->next); }

private:
    std::vector<int> heads;
    std::vector<Entry> entries;
    int mask = 0, latest = 0;

    const Entry *entry(int index) const { return index < 0 ? nullptr : &entries[index]; }
};

}  // namespace qapbench
