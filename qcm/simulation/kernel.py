"""The compiled loop over the events of a closed window.

Queues and flavours are bit masks, handled 64 partons at a time. Every random choice has a separate
counter-based stream (SplitMix64), derived from the event's seed. Leaving out a decay that is not
counted therefore changes nothing else in the event.

Compiled functions belong in a file called kernel.py, since only an edit to such a file renews the
cached machine code.
"""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from qcm.base.numerics.precision import Array
from qcm.simulation.compiling import compiled, compiled_and_cached

_ZERO, _ONE, _ALL = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)
_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_COARSE_DIGITS = 7
FIELD_BITS = 21  # mesons, baryons and antibaryons share one word of the step table
_FIELD = 2**FIELD_BITS - 1


@intrinsic
def _ones(_: Any, word: Any) -> Any:
    """Return the number of set bits in a 64-bit word."""
    return numba.int64(numba.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@compiled
def random_word(seed: Any, index: int) -> Any:
    """Return the 64 random bits that are word number `index` of the stream `seed`."""
    word = seed + np.uint64(index) * _GAMMA
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@compiled
def binomial(seed: Any, trials: int, chance: Any) -> int:
    """Return a binomial number of successes, where `chance` is the probability times 2^64.

    Each trial compares a uniform number with `chance`, one binary digit at a time. Each digit
    settles about half of the trials that are left.
    """
    if chance == _ALL:
        return trials
    successes, index = 0, 0
    while trials > 0 and chance != _ZERO:
        settled, left = 0, trials
        while left >= 64:
            settled += _ones(random_word(seed, index))
            left, index = left - 64, index + 1
        settled += _ones(random_word(seed, index) & ((_ONE << np.uint64(left)) - _ONE))
        successes += settled * np.int64(chance >> np.uint64(63))
        trials, index, chance = trials - settled, index + 1, chance << _ONE
    return successes


@compiled
def _set_first(mask: Array, start: int, bits: int) -> int:
    """Set the first `bits` bits of `mask` from word `start` on, and return the next free word."""
    words = (bits + 63) // 64
    for word in range(start, start + words):
        mask[word] = _ALL
    if bits % 64:
        mask[start + words - 1] = (_ONE << np.uint64(bits % 64)) - _ONE
    return start + words


@compiled
def choose(seed: Any, chosen: Array, allowed: Array, words: int, size: int, count: int) -> None:
    """Set in `chosen` a uniformly random `count` of the `size` bits that are set in `allowed`.

    Independent bits come close to `count`, and random flips make it exact. Neither step
    prefers any position, so every subset is equally likely.
    """
    coarse = (count * 2**_COARSE_DIGITS + size // 2) // max(size, 1)
    coarse = min(coarse, 2**_COARSE_DIGITS - 1)
    surplus = -count
    for word in range(words):
        bits = _ZERO
        for digit in range(_COARSE_DIGITS):
            # OR for a one and AND for a zero, without a branch that could be mispredicted.
            fresh, ones = random_word(seed, digit * words + word), np.uint64(-(coarse >> digit & 1))
            bits = (bits & fresh) | (ones & (bits | fresh))
        chosen[word] = bits & allowed[word]
        surplus += _ones(chosen[word])
    flip, wrong = (_ALL if surplus < 0 else _ZERO), abs(surplus)
    index = _COARSE_DIGITS * words
    while wrong:
        bits = random_word(seed, index)
        at = ((bits >> np.uint64(16)) * np.uint64(words)) >> np.uint64(48)
        bit = (chosen[at] ^ flip) & allowed[at] & (_ONE << (bits & np.uint64(63)))
        chosen[at] ^= bit
        wrong, index = wrong - int(bit != _ZERO), index + 1


@compiled
def combine_bits(queue: Array, length: int, steps: Any) -> tuple[int, int, int]:
    """Return the numbers of mesons, baryons and antibaryons that the rule makes of a queue.

    In `queue`, a set bit is a quark and a clear bit an antiquark. `steps` is `plan.step_tables`.
    """
    byte_state, byte_gain, bit_state, bit_gain, final_gain = steps
    octets = queue.view(np.uint8)
    state, gain = np.uint64(len(final_gain) // 2 * 256), 0
    for place in range(length // 8):
        entry = state + np.uint64(octets[place])
        state, gain = np.uint64(byte_state[entry]), gain + byte_gain[entry]
    waiting = np.int64(state) // 256
    for place in range(length % 8):
        step = 2 * waiting + (np.int64(octets[length // 8]) >> place & 1)
        waiting, gain = bit_state[step], gain + bit_gain[step]
    gain += final_gain[waiting]
    return gain & _FIELD, gain >> FIELD_BITS & _FIELD, gain >> 2 * FIELD_BITS


@compiled
def _deal_flavours(
    seed: Any, numbers: Array, baryons: int, mesons: int, masks: Array, free: Array
) -> None:
    """Deal the flavours (N_u, N_d, N_s) at random to the hadrons' quarks, or to their antiquarks.

    `masks` gets one bit mask for each flavour. A mask has four parts that each start at a new word:
    the mesons' quarks, and the baryons' first, second and third quarks. `free` is scratch space.
    """
    words = _set_first(free, 0, mesons)
    for _ in range(3):
        words = _set_first(free, words, baryons)
    up, down, strange = masks[0], masks[1], masks[2]
    light = numbers[0] + numbers[1]
    choose(random_word(seed, 0), strange, free, words, light + numbers[2], numbers[2])
    for word in range(words):
        free[word] ^= strange[word]
    choose(random_word(seed, 1), up, free, words, light, numbers[0])
    for word in range(words):
        down[word] = free[word] ^ up[word]


@compiled
def _count_baryons(masks: Array, start: int, width: int, counts: Array, slots: Array) -> None:
    """Add the number of baryons of each quark content to `counts`, at `slots[n_u, n_s]`.

    The baryons' three parts of `masks` begin at word `start`, and have `width` words each.
    """
    up, down, strange = masks[0], masks[1], masks[2]
    for a in range(start, start + width):
        b, c = a + width, a + 2 * width
        u_odd, s_odd = up[a] ^ up[b] ^ up[c], strange[a] ^ strange[b] ^ strange[c]
        u_two = (up[a] & up[b]) | (up[c] & (up[a] | up[b]))
        s_two = (strange[a] & strange[b]) | (strange[c] & (strange[a] | strange[b]))
        present = up[a] | down[a] | strange[a]
        u = (present & ~(u_odd | u_two), u_odd & ~u_two, u_two & ~u_odd, u_two & u_odd)
        s = (present & ~(s_odd | s_two), s_odd & ~s_two, s_two & ~s_odd, s_two & s_odd)
        for n_u in range(4):
            for n_s in range(4 - n_u):
                counts[slots[n_u, n_s]] += _ones(u[n_u] & s[n_s])


@compiled_and_cached
def generate(seeds: Array, numbers: Array, steps: Any, plan: Any, counted: Array) -> None:
    """Generate one event for each seed, and fill `counted`, of shape (events, reported species).

    `numbers`, of shape (events, 6), has each event's N_u, N_d, N_s, N_ū, N_d̄ and N_s̄.
    """
    baryon_slots, meson_slots, splits, chances, daughters, reported, efficiencies, size = plan
    most = 0
    for event in range(len(seeds)):
        most = max(most, numbers[event].sum() // 64 + 5)
    queue, free = np.zeros(most, np.uint64), np.zeros(most, np.uint64)
    quark_masks, antiquark_masks = np.zeros((3, most), np.uint64), np.zeros((3, most), np.uint64)
    counts = np.zeros(size, np.int64)

    for event in range(len(seeds)):
        seed, flavours = seeds[event], numbers[event]
        quarks = flavours[0] + flavours[1] + flavours[2]
        length = quarks + flavours[3] + flavours[4] + flavours[5]
        choose(random_word(seed, 0), queue, free, _set_first(free, 0, length), length, quarks)
        mesons, baryons, antibaryons = combine_bits(queue, length, steps)

        for slot in range(size):
            counts[slot] = 0
        meson_words = (mesons + 63) // 64
        _deal_flavours(random_word(seed, 1), flavours[:3], baryons, mesons, quark_masks, free)
        _deal_flavours(
            random_word(seed, 2), flavours[3:], antibaryons, mesons, antiquark_masks, free
        )
        _count_baryons(quark_masks, meson_words, (baryons + 63) // 64, counts, baryon_slots[0])
        width = (antibaryons + 63) // 64
        _count_baryons(antiquark_masks, meson_words, width, counts, baryon_slots[1])
        for f in range(len(meson_slots)):
            for g in range(3):
                pairs = 0
                for word in range(meson_words):
                    pairs += _ones(quark_masks[f, word] & antiquark_masks[g, word])
                counts[meson_slots[f, g]] = pairs

        # Spins and decays alike split a count among channels, one binomial at a time.
        undecided, previous = 0, -1
        for row in range(len(splits)):
            source, stream, first, last = (
                splits[row, 0],
                splits[row, 1],
                splits[row, 2],
                splits[row, 3],
            )
            if source != previous:
                undecided, previous = counts[source], source
            if not undecided:
                continue
            taken = binomial(random_word(seed, stream), undecided, chances[row])
            undecided -= taken
            for daughter in range(first, last):
                counts[daughters[daughter]] += taken
        for column in range(len(reported)):
            slot, stream_seed = reported[column, 0], random_word(seed, reported[column, 1])
            counted[event, column] = binomial(stream_seed, counts[slot], efficiencies[column])
