/* Tabu thresholding with each overlap summed afresh over the other boxes.
 *
 * It makes the kernel's random draws in the kernel's order, so that both make the same moves.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define MOST_BOXES 256
#define MOST_POSITIONS 20000
#define NONE (-1)
#define NO_CEILING INT32_MAX

typedef struct {
    int x, y, dx, dy;
} Box;
typedef struct {
    int boxes, moves, t_low, t_high, p, choices, repair, aspiration, settle, incumbent;
} Rules;

static const Box *position;
static int positions, n;
static Rules rules;
static uint64_t state;
static Box box[MOST_BOXES], best[MOST_BOXES]; /* a lifted box has no extent */
static int order[MOST_BOXES], cursor, left_in_block;
static int value[MOST_POSITIONS];
static int total, best_total, best_is_new, moves, stale;

static uint64_t bits(void) {
    uint64_t z = state += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return z ^ z >> 31;
}
static int below(int bound) { return (bits() >> 32) * bound >> 32; }
static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }

static int overlap(Box a) {
    int sum = 0;
    for (int i = 0; i < n; i++) {
        int across = min(a.x + a.dx, box[i].x + box[i].dx) - max(a.x, box[i].x);
        int up = min(a.y + a.dy, box[i].y + box[i].dy) - max(a.y, box[i].y);
        sum += max(across, 0) * max(up, 0);
    }
    return sum;
}
static int own_overlap(int i) { return overlap(box[i]) - box[i].dx * box[i].dy; }
static void put(int i, Box at) { total += overlap(at), box[i] = at; }
static Box lift(int i) {
    Box was = box[i];
    total -= own_overlap(i), box[i] = (Box){0};
    return was;
}

static void weigh_positions(void) {
    for (int k = 0; k < positions; k++) value[k] = overlap(position[k]);
}

static int ranked(int rank, int ceiling, Box barred) {
    int open = 0;
    weigh_positions();
    for (int k = 0; k < positions; k++) {
        if (value[k] >= ceiling || !memcmp(&position[k], &barred, sizeof barred))
            value[k] = NO_CEILING;
        open += value[k] != NO_CEILING;
    }
    if (!open) return NONE;
    rank %= open;
    for (int passed = -1;;) {
        int level = NO_CEILING, tied = 0;
        for (int k = 0; k < positions; k++)
            level = min(level, value[k] > passed ? value[k] : NO_CEILING);
        for (int k = 0; k < positions; k++) tied += value[k] == level;
        if (rank < tied)
            for (int k = 0, skip = below(tied);; k++)
                if (value[k] == level && !skip--) return k;
        rank -= tied, passed = level;
    }
}

static int choice(void) {
    if (rules.choices == 1) return 0;
    int first = below(rules.choices);
    return min(first, below(rules.choices + 1));
}

static int next_box(void) {
    if (!left_in_block) {
        left_in_block = min(n, n % 5 ? 5 : n == 30 ? 7 : 6);
        for (int last = left_in_block - 1; last > 0; last--) {
            int i = (cursor + last) % n, j = (cursor + below(last + 1)) % n, kept = order[i];
            order[i] = order[j], order[j] = kept;
        }
    }
    int i = order[cursor];
    cursor = (cursor + 1) % n, left_in_block--;
    return i;
}

static int keep_if_best(void) {
    if (total >= best_total) return 0;
    memcpy(best, box, sizeof box), best_total = total, best_is_new = 1, stale = 0;
    return 1;
}
static int move(int i, Box to) { return put(i, to), moves++, stale++, keep_if_best(); }
static int going(void) { return total > 0 && moves < rules.moves; }
static int stalled(void) { return rules.repair && stale >= 100; }

static void improve(void) {
    for (int rejected = 0; rejected < n && going() && !stalled();) {
        int i = next_box(), ceiling = own_overlap(i) - (rules.incumbent ? total - best_total : 0);
        rejected++;
        if (ceiling <= 0) continue;
        Box was = lift(i);
        int k = ranked(choice(), ceiling, (Box){0});
        if (k == NONE)
            put(i, was);
        else
            move(i, position[k]), rejected = 0;
    }
}

static void mix(void) {
    int length = rules.t_low + below(rules.t_high - rules.t_low + 1);
    for (int t = length; t && going() && !stalled(); t--) {
        int i, rank = -1;
        while (!own_overlap(i = next_box())) {
        }
        Box was = lift(i);
        for (int wanted = choice() + 1; wanted; rank++)
            wanted -= (bits() >> 11) * 0x1p-53 < rules.p / 100.0;
        int k = ranked(rank, NO_CEILING, was);
        if (move(i, k == NONE ? was : position[k]) && rules.aspiration) return;
    }
}

static void repair(void) {
    if (best_is_new) memcpy(box, best, sizeof box), total = best_total;
    int worst = 0;
    for (int i = 0; i < n; i++)
        if (own_overlap(i) > own_overlap(worst)) worst = i;
    Box a = box[worst];
    for (int i = 0; i < n; i++)
        if (a.x <= box[i].x + box[i].dx && box[i].x <= a.x + a.dx && a.y <= box[i].y + box[i].dy &&
            box[i].y <= a.y + a.dy)
            lift(i);
    for (int i = 0; i < n; i++) {
        if (box[i].dx) continue;
        int sign = below(2) ? -1 : 1, chosen = 0, nearest = INT32_MAX;
        weigh_positions();
        for (int k = 0; k < positions; k++) {
            int distance = sign * (position[k].x * position[k].x + position[k].y * position[k].y);
            if (value[k] < value[chosen] || (value[k] == value[chosen] && distance < nearest))
                chosen = k, nearest = distance;
        }
        put(i, position[chosen]);
    }
    best_is_new = stale = 0;
    keep_if_best();
}

/* One run. Returns the least overlap, and leaves the number of moves in `made`. */
int run(const Box *all, int count, const Rules *given, uint64_t seed, int *made) {
    if (count > MOST_POSITIONS || given->boxes > MOST_BOXES) return NONE;
    position = all, positions = count, rules = *given, n = rules.boxes, state = seed;
    memset(box, 0, sizeof box);
    total = cursor = left_in_block = moves = 0, best_total = INT32_MAX;
    for (int i = 0; i < n; i++) order[i] = i, put(i, position[below(positions)]);
    for (int i = 0; i < n && rules.settle; i++)
        lift(i), put(i, position[ranked(0, NO_CEILING, (Box){0})]);
    keep_if_best();
    while (going()) {
        improve();
        mix();
        if (going() && stalled()) repair();
    }
    *made = moves;
    return best_total;
}
