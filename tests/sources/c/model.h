#define KELVIN 273.15
#define SQUARE(x) ((x) * (x))

typedef struct {
    double a, b, c;
} magnus;

enum surface { WATER, ICE };

extern magnus settings;
void set_defaults(void);
double svp(double celsius);
double svp_slope(double celsius);
double dew_point(double e);
int wexler(double t, enum surface over, double *e, double *slope);
double steam_pressure(double t);
