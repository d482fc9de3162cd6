"""Loops and recursions as people write them, which end after a number of turns that varies."""

import functools
import itertools

SORTED = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31]


def ones(n):
    count = 0
    while n:
        n &= n - 1
        count += 1
    return count


def ones_by_the_lowest(n):
    count = 0
    while n != 0:
        n ^= n & -n
        count += 1
    return count


def ones_by_subtraction(n):
    count = 0
    while n > 0:
        n -= n & -n
        count += 1
    return count


def digital_root(n):
    while n > 9:
        n = digit_sum(n)
    return n


def digit_sum(n):
    total = 0
    while n > 0:
        n, digit = divmod(n, 10)
        total += digit
    return total


def digits_of_a_signed_one(n):
    n -= 100
    if n < 0:
        n = -n
    count = 0
    while n:
        n //= 10
        count += 1
    return count


def length_after_a_check(n):
    n -= 5
    if n < 0:
        raise ValueError("negative")
    length = 0
    while n:
        n >>= 1
        length += 1
    return length


def odd_part(n):
    if n == 0:
        return 0
    while n % 2 == 0:
        n //= 2
    return n


def without_threes(n):
    n += 1
    while n % 3 == 0:
        n //= 3
    return n


def length_by_breaking(n):
    length = 0
    while True:
        if not n:
            break
        n, length = n >> 1, length + 1
    return length


def length_by_counting(n):
    for length in itertools.count():
        if n >> length == 0:
            return length


def digits_of(n):
    while n:
        yield n % 10
        n //= 10


def largest_digit(n):
    return max(digits_of(n), default=0)


def place_in_a_list(n):
    low, high = 0, len(SORTED) - 1
    while low <= high:
        middle = (low + high) // 2
        if SORTED[middle] == n:
            return middle
        if SORTED[middle] < n:
            low = middle + 1
        else:
            high = middle - 1
    return -1


def square_root(n):
    low, high = 0, n + 1
    while high - low > 1:
        middle = low + (high - low) // 2
        if middle * middle <= n:
            low = middle
        else:
            high = middle
    return low


def first_at_least(n):
    low, high = 0, 1000
    while low < high:
        middle = (low + high) >> 1
        if middle * 77 < n:
            low = middle + 1
        else:
            high = middle
    return low


def modular_power(exponent):
    result, base = 1, 3
    while exponent:
        if exponent & 1:
            result = result * base % 101
        base = base * base % 101
        exponent >>= 1
    return result


def digit_sum_by_recursion(n):
    return n if n < 10 else n % 10 + digit_sum_by_recursion(n // 10)


@functools.cache
def power_by_recursion(exponent):
    if exponent == 0:
        return 1
    half = power_by_recursion(exponent // 2)
    return half * half * (3 if exponent % 2 else 1) % 11


def gcd(a, b):
    while b:
        a, b = b, a % b
    return a


def gcd_by_recursion(a, b):
    return a if b == 0 else gcd_by_recursion(b, a % b)


def add(a, b):
    while b:
        carry = a & b
        a ^= b
        b = carry << 1
    return a


def add_in_a_word(a, b):
    while b != 0:
        a, b = (a ^ b) & 0xFFFFFFFF, ((a & b) << 1) & 0xFFFFFFFF
    return a


def is_prime(n):
    divisor = 2
    while divisor * divisor <= n:
        if n % divisor == 0:
            break
        divisor += 1
    else:
        return int(n > 1)
    return 0


def prime_factors(n):
    count, divisor = 0, 2
    while divisor * divisor <= n:
        while n % divisor == 0:
            n //= divisor
            count += 1
        divisor += 1
    return count + (n > 1)


def collatz(n):
    n, steps = n % 6 + 1, 0
    while n != 1:
        n = 3 * n + 1 if n % 2 else n // 2
        steps += 1
    return steps


def factorial(n):
    return 1 if n <= 1 else n * factorial(n - 1)


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def is_even(n):
    return 1 if n == 0 else is_odd(n - 1)


def is_odd(n):
    return 0 if n == 0 else is_even(n - 1)


def divisor_sum(n):
    return sum(divisor for divisor in range(1, n) if n % divisor == 0)


def gcd_by_subtraction(a, b):
    a, b = a + 1, b + 1
    while a != b:
        if a > b:
            a -= b
        else:
            b -= a
    return a


# Bounds alone show that these end, however wide their arguments are.
WIDE = [ones, ones_by_the_lowest, digit_sum, digits_of_a_signed_one, length_after_a_check, odd_part]
WIDE += [without_threes, length_by_breaking, length_by_counting, largest_digit, place_in_a_list]
WIDE += [square_root, first_at_least, modular_power, digit_sum_by_recursion, power_by_recursion]
WIDE += [gcd, gcd_by_recursion, add, add_in_a_word, ones_by_subtraction, digital_root]
NARROW = [is_prime, prime_factors, collatz, factorial, fibonacci, is_even, divisor_sum]
NARROW += [gcd_by_subtraction]
