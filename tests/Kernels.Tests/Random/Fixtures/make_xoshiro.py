"""Writes xoshiro.txt from the definitions of SplitMix64 and xoshiro256++. Jumps are powers of the step's matrix, not the published polynomials."""
import pathlib

MASK = 2**64 - 1


def rotate(x, k):
    return (x << k | x >> 64 - k) & MASK


def words(state):
    return [state >> 64 * i & MASK for i in range(4)]


def pack(parts):
    return sum(part << 64 * i for i, part in enumerate(parts))


def step(state):
    a, b, c, d = words(state)
    return pack([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17 & MASK), rotate(b ^ d, 45)])


def outputs(state, count):
    for _ in range(count):
        a, _, _, d = words(state)
        yield rotate(a + d & MASK, 23) + a & MASK
        state = step(state)


def seeded(seed):
    mixed = [seed + i * 0x9E3779B97F4A7C15 & MASK for i in range(1, 5)]
    for shift, factor in [(30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)]:
        mixed = [(z ^ z >> shift) * factor & MASK for z in mixed]
    return pack(mixed)


def apply(columns, state):
    result = 0
    for bit, column in enumerate(columns):
        result ^= column * (state >> bit & 1)
    return result


powers = [[step(1 << bit) for bit in range(256)]]
for _ in range(255):
    powers.append([apply(powers[-1], column) for column in powers[-1]])


def advance(state, steps):
    for bit, power in enumerate(powers):
        state = apply(power, state) if steps >> bit & 1 else state
    return state


with open(pathlib.Path(__file__).with_name("xoshiro.txt"), "w") as file:
    for seed, stream in [(0, 0), (1, 0), (-1, 0), (1, 1), (1, 2), (7, 1000003), (7, 2**63 - 1)]:
        start = advance(seeded(seed), stream << 192)
        lanes = [advance(start, lane << 128) for lane in range(1, 9)]
        interleaved = [word for row in zip(*(outputs(lane, 2) for lane in lanes)) for word in row]
        print(seed, stream, *outputs(start, 4), *interleaved, file=file)

# The saved state of the last of them: the version, the single stream, then word 0 of each lane, word 1, and so on.
saved = [1, *words(start), *(words(lane)[i] for i in range(4) for lane in lanes)]
pathlib.Path(__file__).with_name("state-v1.txt").write_text(b"".join(word.to_bytes(8, "little") for word in saved).hex() + "\n")
