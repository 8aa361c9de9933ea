// CVODE's BDF method on the benchmark's cases, with compiled rates and exact Jacobians.
//
// A request is `CASE dense|sparse RTOL REPEATS COUNT`, then COUNT times and each unknown's absolute tolerance. The
// reply is a line with the seconds that it took, 1 if it succeeded, and then the unknowns at each of the times.
#include "problem.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <time.h>

// SUNDIALS 6 takes a pointer here.
#ifndef SUN_COMM_NULL
#define SUN_COMM_NULL NULL
#endif

// Steps between two times after which a run is given up: it is far slower than the best by then.
enum { MOST_STEPS = 20000 };
enum { LONGEST_WORD = 64 };
// KLU's ordering that suits a pattern which is nearly symmetric.
enum { AMD = 0 };

typedef struct {
  const Problem *problem;
  bool is_sparse;
  double rtol;
  int count;
  double *times;
  double *atol;
  // Room for the entries of a dense Jacobian, and for the results.
  double *entries;
  double *values;
} Run;

static int rates(double t, N_Vector y, N_Vector out, void *data) {
  const Run *run = data;
  run->problem->rates(t, NV_DATA_S(y), NV_DATA_S(out));
  return 0;
}

static int jacobian(double t, N_Vector y, N_Vector f, SUNMatrix out, void *data, N_Vector a, N_Vector b, N_Vector c) {
  const Run *run = data;
  const Problem *problem = run->problem;
  problem->jacobian(t, NV_DATA_S(y), run->is_sparse ? SM_DATA_S(out) : run->entries);
  for (int row = 0; row < problem->size; row++) {
    for (int entry = problem->row_starts[row]; entry < problem->row_starts[row + 1]; entry++) {
      if (run->is_sparse) {
        SM_INDEXVALS_S(out)[entry] = problem->columns[entry];
      } else {
        SM_ELEMENT_D(out, row, problem->columns[entry]) = run->entries[entry];
      }
    }
    if (run->is_sparse) SM_INDEXPTRS_S(out)[row + 1] = problem->row_starts[row + 1];
  }
  return 0;
}

// Setting up is not timed, which favours CVODE. Adds the time of the steps to `seconds`.
static bool solve(Run *run, SUNContext context, double *seconds) {
  const Problem *problem = run->problem;
  const int size = problem->size;
  N_Vector y = N_VNew_Serial(size, context);
  N_Vector atol = N_VMake_Serial(size, run->atol, context);
  memcpy(NV_DATA_S(y), problem->start, size * sizeof(double));
  SUNMatrix matrix;
  SUNLinearSolver linear;
  if (run->is_sparse) {
    matrix = SUNSparseMatrix(size, size, problem->row_starts[size] + size, CSR_MAT, context);
    linear = SUNLinSol_KLU(y, matrix, context);
    SUNLinSol_KLUSetOrdering(linear, AMD);
  } else {
    matrix = SUNDenseMatrix(size, size, context);
    linear = SUNLinSol_Dense(y, matrix, context);
  }
  void *cvode = CVodeCreate(CV_BDF, context);
  CVodeInit(cvode, rates, problem->first_time, y);
  CVodeSVtolerances(cvode, run->rtol, atol);
  CVodeSetUserData(cvode, run);
  CVodeSetMaxNumSteps(cvode, MOST_STEPS);
  CVodeSetLinearSolver(cvode, linear, matrix);
  CVodeSetJacFn(cvode, jacobian);

  struct timespec started, ended;
  clock_gettime(CLOCK_MONOTONIC, &started);
  bool is_ok = true;
  for (int k = 0; k < run->count && is_ok; k++) {
    double reached;
    if (run->times[k] != problem->first_time) is_ok = CVode(cvode, run->times[k], y, &reached, CV_NORMAL) >= 0;
    memcpy(run->values + k * size, NV_DATA_S(y), size * sizeof(double));
  }
  clock_gettime(CLOCK_MONOTONIC, &ended);
  *seconds += (ended.tv_sec - started.tv_sec) + 1e-9 * (ended.tv_nsec - started.tv_nsec);

  CVodeFree(&cvode);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(atol);
  N_VDestroy(y);
  return is_ok;
}

static void fail(const char *cause) {
  puts(cause);
  exit(EXIT_FAILURE);
}

static const Problem *find(const char *name) {
  for (int k = 0; k < PROBLEM_COUNT; k++) {
    if (strcmp(PROBLEMS[k].name, name) == 0) return &PROBLEMS[k];
  }
  fail("there is no such case");
  return NULL;
}

static double *read_numbers(int count) {
  double *numbers = calloc(count, sizeof(double));
  for (int k = 0; k < count; k++) {
    if (scanf("%lf", &numbers[k]) != 1) fail("a number is missing");
  }
  return numbers;
}

static void answer(Run *run, int repeats, SUNContext context) {
  const int size = run->problem->size;
  run->times = read_numbers(run->count);
  run->atol = read_numbers(size);
  run->entries = calloc(run->problem->row_starts[size], sizeof(double));
  run->values = calloc(run->count * size, sizeof(double));
  double seconds = 0;
  bool is_ok = true;
  for (int k = 0; k < repeats; k++) is_ok &= solve(run, context, &seconds);
  printf("%.9f %d", seconds, is_ok);
  for (int k = 0; k < run->count * size; k++) printf(" %.17g", run->values[k]);
  printf("\n");
  fflush(stdout);
  free(run->times);
  free(run->atol);
  free(run->entries);
  free(run->values);
}

int main(void) {
  SUNContext context;
  SUNContext_Create(SUN_COMM_NULL, &context);
  char name[LONGEST_WORD];
  char storage[LONGEST_WORD];
  Run run;
  int repeats;
  while (scanf("%63s %63s %lf %d %d", name, storage, &run.rtol, &repeats, &run.count) == 5) {
    run.problem = find(name);
    run.is_sparse = strcmp(storage, "sparse") == 0;
    answer(&run, repeats, context);
  }
  SUNContext_Free(&context);
  return EXIT_SUCCESS;
}
