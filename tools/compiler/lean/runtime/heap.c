// A call's memory is thrown away when it ends, so nothing is ever freed or counted, and a new block is all zeros.

#define PAGE_SIZE 65536
#define MEMORY_LIMIT (2048 * PAGE_SIZE)
// NEAR starts a call with half of the limit. Growing early leaves room for allocate_small, which does not check.
#define GROWTH_THRESHOLD (MEMORY_LIMIT / 4)

static _Noreturn void panic_with(const char *message, size_t length);

static _Noreturn void out_of_memory(void) {
  static const char message[] = "Out of memory";
  panic_with(message, sizeof message - 1);
}

static no_inline void grow_memory(size_t size) {
  if (size > MEMORY_LIMIT - (uintptr_t)heap_top) out_of_memory();
  size_t missing_pages = MEMORY_LIMIT / PAGE_SIZE - __builtin_wasm_memory_size(0);
  if (missing_pages > 0) __builtin_wasm_memory_grow(0, missing_pages);
}

static void *allocate(size_t size) {
  if (unlikely(((uintptr_t)heap_top | size) >= GROWTH_THRESHOLD / 2)) grow_memory(size);
  return allocate_small((size + 3) & ~3);
}

// Blocks have no headers, so this may also copy some of what follows the old block. Callers do not read that part.
static void *reallocate(void *block, size_t size) {
  uint8_t *moved = allocate(size);
  if (block) memcpy(moved, block, min_uint32(size, moved - (uint8_t *)block));
  return moved;
}

#define INLINE static force_inline
INLINE void *js_malloc_rt(JSRuntime *rt, size_t size) { return allocate(size); }
INLINE void *js_mallocz_rt(JSRuntime *rt, size_t size) { return allocate(size); }
INLINE void *js_malloc(JSContext *ctx, size_t size) { return allocate(size); }
INLINE void *js_mallocz(JSContext *ctx, size_t size) { return allocate(size); }
INLINE void *js_realloc_rt(JSRuntime *rt, void *block, size_t size) { return size ? reallocate(block, size) : NULL; }
INLINE void *js_realloc(JSContext *ctx, void *block, size_t size) { return reallocate(block, size); }

INLINE void *js_realloc2(JSContext *ctx, void *block, size_t size, size_t *slack) {
  *slack = 0;
  return reallocate(block, size);
}

// For the few places where QuickJS's libraries use libc's allocator.
#undef realloc
void *realloc(void *block, size_t size) { return size ? reallocate(block, size) : NULL; }
