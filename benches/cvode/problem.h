// A case of the benchmark, and the functions that its generated code calls.
#include <math.h>

typedef void Function(double t, const double *restrict y, double *restrict out);

typedef struct {
  const char *name;
  int size;
  double first_time;
  const double *start;
  // The Jacobian's pattern, in compressed rows.
  const int *row_starts;
  const int *columns;
  Function *rates;
  // Gives the pattern's entries.
  Function *jacobian;
} Problem;

extern const Problem PROBLEMS[];
extern const int PROBLEM_COUNT;

static inline double ln(double x) { return log(x); }
static inline double sign(double x) { return (x > 0) - (x < 0); }
static inline double step(double x) { return x >= 0; }
static inline double choose(double condition, double a, double b) { return condition != 0 ? a : b; }
