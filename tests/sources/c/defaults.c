#include "model.h"

magnus settings;

void set_defaults(void)
{
    settings.a = 0.61078;
    settings.b = 17.27;
    settings.c = 237.3;
}
