/* The plain baseline: tabu and concentric search as a careful programmer writes them in scalar C.
 * A delta costs O(n), Taillard's update O(1), and sums are 64-bit. Both searches draw the same
 * random numbers and make the same moves as the package's, so the two sides do equal work. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 128, MOST_KEPT = 10, PAIRS = MOST * (MOST - 1) / 2 };
typedef int64_t cost_t;

static int n, symmetric, flow[MOST][MOST], distance[MOST][MOST];
static uint64_t stream;

void set_instance(int size, const cost_t *flows, const cost_t *distances) {
    n = size, symmetric = 1;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const int ij = i * n + j, ji = j * n + i;
            flow[i][j] = flows[ij], distance[i][j] = distances[ij];
            if (i == j ? flows[ij] || distances[ij]
                       : flows[ij] != flows[ji] || distances[ij] != distances[ji])
                symmetric = 0;
        }
}

static int below(int bound) {
    uint64_t z = stream += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return ((z ^ z >> 31) >> 32) * bound >> 32;
}

static inline void exchange(int *p, int u, int v) {
    const int kept = p[u];
    p[u] = p[v], p[v] = kept;
}

static inline cost_t swap_delta(const int *p, int u, int v) {
    const int *from_u = flow[u], *from_v = flow[v];
    const int *at_u = distance[p[u]], *at_v = distance[p[v]];
    cost_t sum = 0;
    for (int k = 0; k < n; k++) sum += (cost_t)(from_u[k] - from_v[k]) * (at_v[p[k]] - at_u[p[k]]);
    if (symmetric) return 2 * sum + 4 * (cost_t)from_u[v] * at_u[p[v]];
    for (int k = 0; k < n; k++)
        sum += (cost_t)(flow[k][u] - flow[k][v]) * (distance[p[k]][p[v]] - distance[p[k]][p[u]]);
    return sum + (cost_t)(from_u[u] + from_v[v] - from_u[v] - from_v[u]) *
                     (at_u[p[u]] + at_v[p[v]] - at_u[p[v]] - at_v[p[u]]);
}

/* A random permutation, its deltas in row order, and its cost. */
static cost_t begin(int *p, cost_t *deltas) {
    cost_t cost = 0;
    for (int i = 0; i < n; i++) p[i] = i;
    for (int i = n - 1; i > 0; i--) exchange(p, i, below(i + 1));
    for (int u = 0; u < n; u++)
        for (int v = 0; v < n; v++) {
            cost += (cost_t)flow[u][v] * distance[p[u]][p[v]];
            if (u < v) *deltas++ = swap_delta(p, u, v);
        }
    return cost;
}

/* The deltas of p, from those that it had before r and s were exchanged. */
static void carry(const int *p, int r, int s, const cost_t *before, cost_t *after) {
    const int x = p[r], y = p[s];
    for (int u = 0; u < n; u++) {
        const int out = flow[r][u] - flow[s][u], far = distance[y][p[u]] - distance[x][p[u]];
        const int in = flow[u][r] - flow[u][s], back = distance[p[u]][y] - distance[p[u]][x];
        for (int v = u + 1; v < n; v++, before++, after++) {
            if (u == r || u == s || v == r || v == s) {
                *after = swap_delta(p, u, v);
                continue;
            }
            const int l = p[v];
            const cost_t rows =
                (cost_t)(out - flow[r][v] + flow[s][v]) * (far - distance[y][l] + distance[x][l]);
            *after = *before + rows +
                     (symmetric ? rows
                                : (cost_t)(in - flow[v][r] + flow[v][s]) *
                                      (back - distance[l][y] + distance[l][x]));
        }
    }
}

cost_t tabu(uint64_t seed, int iterations) {
    static cost_t deltas[PAIRS];
    static int until[MOST][MOST];
    const int shortest = 9 * n / 10, tenures = 11 * n / 10 - shortest + 1;
    int p[MOST];
    stream = seed;
    cost_t cost = begin(p, deltas), best = cost;
    for (int i = 0; i < n * n; i++) until[i / n][i % n] = -i;
    for (int now = 1; now <= iterations; now++) {
        const int long_ago = now - 5 * n * n;
        const cost_t *delta = deltas;
        cost_t least = INT64_MAX;
        int r = 0, s = 0, aspired = 0;
        for (int u = 0; u < n; u++)
            for (int v = u + 1; v < n; v++, delta++) {
                const int one = until[u][p[v]], two = until[v][p[u]], freed = one < two ? one : two;
                if (freed < long_ago || cost + *delta < best) {
                    if (!aspired || *delta < least) r = u, s = v, least = *delta, aspired = 1;
                } else if (*delta < least && freed < now && !aspired)
                    r = u, s = v, least = *delta;
            }
        until[r][p[r]] = now + shortest + below(tenures);
        until[s][p[s]] = now + shortest + below(tenures);
        exchange(p, r, s);
        carry(p, r, s, deltas, deltas);
        cost += least;
        if (cost < best) best = cost;
    }
    return best;
}

typedef struct {
    cost_t cost;
    const cost_t *deltas; /* its parent's, until it is examined */
    int r, s, p[MOST];
} Member;

typedef struct {
    int size;
    Member *sorted[MOST_KEPT], members[MOST_KEPT];
} Ring;

static void admit(Ring *ring, int k, const Member *parent, int r, int s, cost_t cost) {
    int p[MOST], place = ring->size;
    memcpy(p, parent->p, n * sizeof *p);
    exchange(p, r, s);
    for (int i = 0; i < ring->size; i++)
        if (ring->sorted[i]->cost == cost && !memcmp(ring->sorted[i]->p, p, n * sizeof *p)) return;
    Member *member = place < k ? &ring->members[ring->size++] : ring->sorted[--place];
    for (; place && ring->sorted[place - 1]->cost > cost; place--)
        ring->sorted[place] = ring->sorted[place - 1];
    ring->sorted[place] = member;
    member->cost = cost, member->deltas = parent->deltas, member->r = r, member->s = s;
    memcpy(member->p, p, n * sizeof *p);
}

static Member centre, nearest, deepest;
static cost_t centre_deltas[PAIRS];

static void recentre(const Member *member) {
    centre = *member;
    cost_t *delta = centre_deltas;
    for (int u = 0; u < n; u++)
        for (int v = u + 1; v < n; v++) *delta++ = swap_delta(centre.p, u, v);
    centre.deltas = centre_deltas;
}

/* Whether a scan out to this depth moved the centre. */
static int scan(int k, int depth) {
    static Ring rings[MOST + 3];
    static cost_t tables[3][MOST_KEPT][PAIRS];
    for (int d = 0; d <= depth + 2; d++) rings[d].size = 0;
    rings[0].sorted[rings[0].size++] = &centre;
    nearest.cost = INT64_MAX;
    for (int d = 0; d <= depth; d++)
        for (int i = 0; i < rings[d].size; i++) {
            Member *member = rings[d].sorted[i];
            if (d) {
                carry(member->p, member->r, member->s, member->deltas, tables[d % 3][i]);
                member->deltas = tables[d % 3][i];
                if (!i) deepest = *member;
                if (member->cost < nearest.cost) nearest = *member;
            }
            const cost_t *delta = member->deltas;
            cost_t least = centre.cost - member->cost;
            int r = -1, s = -1, home[MOST];
            for (int u = 0; u < n; u++) home[u] = member->p[u] == centre.p[u];
            for (int u = 0; u < n; u++)
                for (int v = u + 1; v < n; v++, delta++) {
                    const int further = home[u] + home[v];
                    Ring *ring = &rings[d + further];
                    const cost_t cost = member->cost + *delta;
                    if (*delta < least) r = u, s = v, least = *delta;
                    if (further && (ring->size < k || cost < ring->sorted[k - 1]->cost))
                        admit(ring, k, member, u, v, cost);
                }
            if (r >= 0) {
                centre = *member;
                centre.cost += least;
                exchange(centre.p, r, s);
                carry(centre.p, r, s, centre.deltas, centre_deltas);
                centre.deltas = centre_deltas;
                return 1;
            }
        }
    return 0;
}

cost_t concentric(uint64_t seed, int k, int runs) {
    cost_t overall = INT64_MAX;
    stream = seed;
    while (runs--) {
        cost_t best = centre.cost = begin(centre.p, centre_deltas);
        centre.deltas = centre_deltas;
        for (int fruitless = 0; fruitless < 5;) {
            const int depth = n - 4 + below(3);
            while (scan(k, depth)) continue;
            if (centre.cost < best)
                best = centre.cost, fruitless = 0;
            else
                recentre(++fruitless % 2 ? &deepest : &nearest);
        }
        if (best < overall) overall = best;
    }
    return overall;
}
