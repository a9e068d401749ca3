#include "saturation.hpp"

static const thermo::Dimensioned A("", 1, 611.21);
static const thermo::Dimensioned B("", 0, 18.678);
static const thermo::Dimensioned C("", 2, 234.5);
static const thermo::Dimensioned D("", 2, 257.14);

double thermo::Buck::exponent(double t) const
{
    return (B - t / C) / (D + t);
}

double thermo::Buck::pSat(const double& T) const
{
    double t(T - offset_);
    return A * std::exp(t * exponent(t));
}

double thermo::Buck::pSatPrime(const double& T) const
{
    double t(T - offset_);
    double x(exponent(t));
    return pSat(T) * (D * x - t / C) / (D + t);
}
