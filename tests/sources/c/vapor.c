#include <math.h>
#include <stdlib.h>
#include "model.h"

double svp(double celsius)
{
    double e = settings.a * exp(settings.b * celsius / (celsius + settings.c));
    e *= 1000;
    return e;
}

double svp_slope(double celsius)
{
    return 4098.171 * svp(celsius) / SQUARE(celsius + 237.3);
}

double dew_point(double e)
{
    const double x = log(e / 610.78);
    return 237.3 * x / (17.27 - x);
}

/* Hyland and Wexler (1983) */
int wexler(double t, enum surface over, double *e, double *slope)
{
    double ln_e, ln_slope;
    if (t < 173.15 || t > 473.15)
        abort();
    switch (over) {
    case WATER:
        if (t < KELVIN)
            abort();
        ln_e = -5.8002206e3 / t + 1.3914993 - 4.8640239e-2 * t
             + 4.1764768e-5 * t * t - 1.4452093e-8 * pow(t, 3)
             + 6.5459673 * log(t);
        ln_slope = 5.8002206e3 / (t * t) - 4.8640239e-2
                 + 2 * 4.1764768e-5 * t - 3 * 1.4452093e-8 * pow(t, 2)
                 + 6.5459673 / t;
        break;
    default:
        ln_e = 12.537 * log(10.0) - 2663.5 * log(10.0) / t;
        ln_slope = 2663.5 * log(10.0) / (t * t);
    }
    *e = exp(ln_e);
    *slope = *e * ln_slope;
    return 0;
}

/* Wagner and Pruss */
double steam_pressure(double t)
{
    static const double a[] = {-7.85951783, 1.84408259,
                               -11.7866497, 22.6807411,
                               -15.9618719, 1.80122502};
    static const double n[] = {1, 1.5, 3, 3.5, 4, 7.5};
    double tau = 1 - t / 647.096, sum = 0;
    for (int i = 0; i < 6; i++)
        sum += a[i] * pow(tau, n[i]);
    return 22.064e6 * exp(647.096 / t * sum);
}
