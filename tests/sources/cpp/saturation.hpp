#pragma once
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace thermo {

struct Dimensioned {
    Dimensioned(const char*, int, double value) : value_(value) {}
    operator double() const { return value_; }
    double value_;
};

class Buck {
public:
    Buck() : offset_(273.15) {}
    double pSat(const double& T) const;
    double pSatPrime(const double& T) const;

private:
    double exponent(double t) const;
    double offset_;
};

template <class Scalar>
struct CarbonDioxide {
    static constexpr Scalar criticalTemperature() { return 304.1282; }

    static Scalar vaporPressure(const Scalar& T)
    {
        if (T < 216.592 || T > criticalTemperature())
            throw std::domain_error("no liquid");
        const Scalar x = 1 - T / criticalTemperature();
        const Scalar sum = -7.0602087 * x + 1.9391218 * std::pow(x, 1.5)
                           - 1.6463597 * x * x - 3.2995634 * std::pow(x, 4);
        return static_cast<Scalar>(7.3773e6) * std::exp(sum * criticalTemperature() / T);
    }
};

inline double esat(double T, bool ice = false)
{
    const double t = std::max(T, 200.0) - 273.15;
    return ice ? 611.2 * std::exp(22.46 * t / (272.62 + t))
               : 611.2 * std::exp(17.62 * t / (243.12 + t));
}

}  // namespace thermo
