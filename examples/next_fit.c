/* Next-Fit as a program: a .dat file on standard input, one bin number an item on standard output.
 *
 *     cc -O2 -o next_fit examples/next_fit.c
 *     binpack run bp1 --exec ./next_fit
 */
#include <stdio.h>

int main(void) {
    long long count, capacity, weight, bin = 0;
    if (scanf("%lld %lld", &count, &capacity) != 2) return 1;
    for (long long room = capacity; count > 0; count--) {
        if (scanf("%lld", &weight) != 1) return 1;
        if (weight > room) bin++, room = capacity;
        room -= weight;
        printf("%lld\n", bin);
    }
    return 0;
}
